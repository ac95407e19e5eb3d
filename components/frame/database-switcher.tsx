"use client";

import { Check, ChevronsUpDown } from "lucide-react";
import Link from "next/link";
import { useParams, usePathname, useSearchParams } from "next/navigation";
import type { ReactElement } from "react";
import { type DatabaseBadge, useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { Badge } from "@/components/ui/feedback/badge";
import { Menu, MenuItem, MenuLabel } from "@/components/ui/overlays/menu";
import { DatabaseIcon } from "./database-icon";

const ROW = "flex h-9 w-full min-w-0 items-center gap-2 rounded-md px-2 text-left font-semibold";

/** A plan in the address goes along. Runs, drafts and the like belong to one database, and stay behind. */
export function DatabaseSwitcher({ current }: { current: DatabaseBadge }): ReactElement {
  const { databases } = useConsole();
  const rest = usePathname().replace(/^\/[^/]*/, "");
  const plan = useSearchParams().get("plan");
  const carried = "table" in useParams() && plan ? `${rest}?${new URLSearchParams({ plan })}` : "";
  const name = (
    <>
      <DatabaseIcon database={current} />
      <span className="flex-1 truncate">{current.label}</span>
    </>
  );
  if (databases.length === 1) return <div className={ROW}>{name}</div>;
  return (
    <Menu
      className="w-64"
      trigger={
        <button
          type="button"
          aria-label={`${current.label}: switch database`}
          className={`${ROW} hover:bg-hover aria-expanded:bg-hover`}
        >
          {name}
          <ChevronsUpDown aria-hidden className="size-3.5 text-muted" />
        </button>
      }
    >
      <MenuLabel>{carried ? "Open this plan on" : "Databases"}</MenuLabel>
      {databases.map((database) => (
        <MenuItem key={database.name} asChild>
          <Link href={paths.home(database.name) + carried} prefetch={false}>
            <DatabaseIcon database={database} />
            <span className="flex-1 truncate">{database.label}</span>
            {database.production && <Badge tone="danger">Production</Badge>}
            {database.name === current.name && <Check aria-hidden />}
          </Link>
        </MenuItem>
      ))}
    </Menu>
  );
}
