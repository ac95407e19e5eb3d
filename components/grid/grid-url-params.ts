import type { Table } from "@/server/catalog/types";
import type { Ordering } from "@/server/plan/types";

export const PAGE_SIZES = [25, 50, 100, 200] as const;

/** Of a wider table only the first are shown until others are chosen. */
const USUAL_COLUMNS = 40;

/** `price.desc`. A column that is gone is left out: that changes the order of the rows, never which they are. */
export function readSort(table: Table, entries: string[]): Required<Ordering>[] {
  return entries.flatMap((entry) => {
    const [, column = "", direction] = /^([\s\S]*)\.(asc|desc)$/.exec(entry) ?? [];
    const known = table.columns.some((each) => each.name === column && !each.masked);
    return known ? { column, direction: direction === "desc" ? ("desc" as const) : ("asc" as const) } : [];
  });
}

export interface ColumnChoice {
  show: string[];
  hide: string[];
  /** Start from every column, however many. */
  all: boolean;
}

export function readColumns(table: Table, { show, hide, all }: ColumnChoice): string[] {
  const names = table.columns.map((column) => column.name);
  const usual = names.filter((name, index) => index < USUAL_COLUMNS || table.key.includes(name));
  const chosen = names.filter((name) => (show.length > 0 ? show.includes(name) : !hide.includes(name)));
  return chosen.length > 0 && (all || show.length + hide.length > 0) ? chosen : usual;
}

/** Names the shown columns or the hidden ones, whichever are fewer. */
export function writeColumns(table: Table, shown: string[]): ColumnChoice {
  const hidden = table.columns.map((column) => column.name).filter((name) => !shown.includes(name));
  if (hidden.length > shown.length) return { show: shown, hide: [], all: false };
  return { show: [], hide: hidden, all: hidden.length === 0 && shown.length > USUAL_COLUMNS };
}
