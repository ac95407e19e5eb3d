"use client";

import { Search } from "lucide-react";
import { usePathname } from "next/navigation";
import type { ReactElement } from "react";
import { type DatabaseBadge, useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { sectionsFor } from "@/components/client/sections";
import { Badge } from "@/components/ui/feedback/badge";
import { ShortcutHint } from "@/components/ui/shortcut-hint";
import { AccountMenu } from "./account-menu";
import { DatabaseSwitcher } from "./database-switcher";
import { NavLink } from "./nav-link";
import { TableList } from "./table-list";
import { TimeZonePicker } from "./time-zone-picker";

interface SidebarProps {
  current: DatabaseBadge;
  email: string;
  inbox: number;
  /** A change of it lists the tables afresh. */
  reachable: boolean;
  onFind: () => void;
}

export function Sidebar({ current, email, inbox, reachable, onFind }: SidebarProps): ReactElement {
  const { database, actor } = useConsole();
  const path = `${usePathname().replace(/\/runs\/.*/, "/history")}/`;
  const isCurrent = (href: string): boolean =>
    href === paths.home(database) ? path === `${href}/` : path.startsWith(`${href}/`);
  return (
    <div className="flex h-full min-h-0 flex-col bg-subtle">
      <div className="flex flex-col gap-1.5 p-2">
        <DatabaseSwitcher current={current} />
        <button
          type="button"
          onClick={onFind}
          aria-keyshortcuts="Control+K Meta+K"
          className="flex h-8 items-center gap-2 rounded-md border bg-surface px-2 text-muted shadow-control hover:border-line-strong"
        >
          <Search aria-hidden className="size-3.5" />
          <span className="flex-1 text-left">Find a table</span>
          <ShortcutHint letter="K" />
        </button>
      </div>
      <nav aria-label="Sections" className="flex flex-col gap-px px-2 pb-2">
        {sectionsFor(database, actor).map(({ label, href, icon: Icon }) => (
          <NavLink key={href} href={href} icon={<Icon aria-hidden />} current={isCurrent(href)}>
            <span className="flex-1">{label}</span>
            {href === paths.reviews(database) && inbox > 0 && (
              <Badge tone="accent" className="tabular-nums">
                {inbox}
              </Badge>
            )}
          </NavLink>
        ))}
      </nav>
      <nav aria-label="Tables" className="min-h-16 flex-1 overflow-y-auto border-y p-2">
        <TableList key={String(reachable)} />
      </nav>
      <div className="flex flex-col gap-px p-2">
        <TimeZonePicker />
        <AccountMenu email={email} />
      </div>
    </div>
  );
}
