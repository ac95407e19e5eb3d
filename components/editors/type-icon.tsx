import {
  Box,
  Braces,
  Brackets,
  Calendar,
  Clock,
  EyeOff,
  Fingerprint,
  Hash,
  KeyRound,
  Link2,
  List,
  type LucideIcon,
  Timer,
  ToggleLeft,
  Type,
} from "lucide-react";
import type { ReactElement } from "react";
import type { Column, Table } from "@/server/catalog/types";
import type { TypeFamily } from "@/server/plan/type-family";

const ICONS: Record<TypeFamily, LucideIcon> = {
  number: Hash,
  text: Type,
  boolean: ToggleLeft,
  date: Calendar,
  timestamp: Calendar,
  time: Clock,
  interval: Timer,
  enum: List,
  uuid: Fingerprint,
  json: Braces,
  array: Brackets,
  other: Box,
};

function role(column: Column, table?: Table): { Icon: LucideIcon; label: string } | null {
  if (column.masked) return { Icon: EyeOff, label: "masked" };
  if (table?.key.includes(column.name)) return { Icon: KeyRound, label: "key" };
  const points = table?.foreignKeys.some((key) => key.columns.includes(column.name));
  return points ? { Icon: Link2, label: "foreign key" } : null;
}

/** A word for a column's part in its table, for those who cannot see its icon. */
export function columnRole(column: Column, table: Table): string | undefined {
  return role(column, table)?.label;
}

/** A column's type at a glance or, given its table, that it is a key or a foreign key. */
export function TypeIcon({ column, table }: { column: Column; table?: Table }): ReactElement {
  const Icon = role(column, table)?.Icon ?? ICONS[column.type.family];
  return <Icon aria-hidden className="size-3.5 text-faint" />;
}

const SHORTER: [RegExp, string][] = [
  [/^character varying/, "varchar"],
  [/^character\b/, "char"],
  [/^(timestamp|time)(\(\d\))? with time zone/, "$1tz$2"],
  [/ without time zone/, ""],
  [/^double precision/, "float8"],
  [/^public\./, ""],
];

/** The type by its short name: `timestamptz`, `varchar(40)`. */
export function shortType(column: Column): string {
  return SHORTER.reduce((name, [long, short]) => name.replace(long, short), column.type.declared);
}
