"use client";

import { Pencil, Upload } from "lucide-react";
import { useParams, useRouter } from "next/navigation";
import { type ReactElement, useMemo } from "react";
import { type Console, useConsole } from "@/components/client/console";
import { parseTableSegment, paths } from "@/components/client/paths";
import { chooseTheme, THEMES } from "@/components/client/preferences";
import { useTableList } from "@/components/client/queries/use-catalog";
import { mayBuildChanges, SETTINGS_PAGES, sectionsFor } from "@/components/client/sections";
import { type Option, OptionList } from "@/components/ui/controls/option-list";
import { Kbd } from "@/components/ui/kbd";
import { formatCompact } from "@/components/ui/number";
import { Dialog } from "@/components/ui/overlays/dialog";
import { THEME_LABELS } from "./account-menu";
import { DatabaseIcon } from "./database-icon";
import { TableIcon } from "./table-icon";

/** All but the tables. An option's value is the address that it opens, or a theme. */
function commands({ database, actor, databases }: Console, segment: string | undefined): Option[] {
  const table = segment !== undefined && mayBuildChanges(actor) ? parseTableSegment(segment) : null;
  const here = table && [
    { value: paths.change(database, table), label: `Change rows of ${table.name}`, icon: <Pencil aria-hidden /> },
    { value: paths.import(database, table), label: `Import a file into ${table.name}`, icon: <Upload aria-hidden /> },
  ];
  const pages = sectionsFor(database, actor).flatMap(({ label, href, icon: Icon }) => {
    const icon = <Icon aria-hidden />;
    if (href !== paths.settings(database)) return { value: href, label, icon };
    return SETTINGS_PAGES.map((page) => ({
      value: paths.settings(database, page.section),
      label: `Settings: ${page.label}`,
      icon,
    }));
  });
  return [
    ...(here ?? []).map((option) => ({ ...option, group: "This table" })),
    ...pages.map((option) => ({ ...option, group: "Go to" })),
    ...databases
      .filter((other) => other.name !== database)
      .map((other) => ({
        value: paths.home(other.name),
        label: `Switch to ${other.label}`,
        icon: <DatabaseIcon database={other} />,
        hint: other.production && "Production",
        group: "Databases",
      })),
    ...THEMES.map((theme) => ({ value: theme, ...THEME_LABELS[theme], group: "Theme" })),
  ];
}

/** The list draws only its first options, and thousands of tables must not push the other commands out. */
const LEADING = 40;

export function CommandPalette({ onClose }: { onClose: () => void }): ReactElement {
  const place = useConsole();
  const router = useRouter();
  const segment = useParams<{ table?: string }>().table;
  const { tables, problem } = useTableList();
  const options = useMemo(() => {
    const listed = (tables ?? []).map((table) => ({
      value: paths.table(place.database, table),
      label: table.schema === "public" ? table.name : `${table.schema}.${table.name}`,
      icon: <TableIcon kind={table.kind} />,
      hint: table.estimate !== null && `${formatCompact(table.estimate)} rows`,
      group: "Tables",
    }));
    return [...listed.slice(0, LEADING), ...commands(place, segment), ...listed.slice(LEADING)];
  }, [tables, place, segment]);

  const choose = (value: string): void => {
    const theme = THEMES.find((each) => each === value);
    if (theme) chooseTheme(theme);
    else router.push(value);
    onClose();
  };
  return (
    <Dialog open onOpenChange={onClose} bare title="Find a table or a page" className="max-w-xl">
      <OptionList
        label="Find a table or a page"
        searchPlaceholder="Find a table, or go to a page…"
        options={options}
        loading={!tables && !problem}
        onChange={choose}
        className="max-h-96"
      />
      <p className="flex shrink-0 gap-4 border-t bg-subtle px-3 py-2 text-muted text-xs max-md:hidden">
        <span>
          <Kbd>↑</Kbd> <Kbd>↓</Kbd> to move
        </span>
        <span>
          <Kbd>Enter</Kbd> to open
        </span>
        <span>
          <Kbd>Esc</Kbd> to close
        </span>
      </p>
    </Dialog>
  );
}
