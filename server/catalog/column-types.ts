import type { TypeFamily } from "../plan/type-family";
import type { Column, ColumnType, Steadiness } from "./types";

export interface TypeRow {
  oid: number;
  modifier: number;
  name: string;
  kind: string;
  category: string;
  sized: string;
  base: string;
  baseType: number;
  baseModifier: number;
  element: number;
  notNull: boolean;
  expression: string | null;
  steadiness: Steadiness;
  labels: string[];
  ordered: boolean;
}

/** A type, with what its domains add to a column. */
export interface ResolvedType {
  type: ColumnType;
  notNull: boolean;
  default: Column["default"];
}

const FAMILIES: [TypeFamily, string][] = [
  ["number", "int2 int4 int8 numeric float4 float8 money"],
  ["text", "text varchar bpchar citext name"],
  ["boolean", "bool"],
  ["date", "date"],
  ["timestamp", "timestamp timestamptz"],
  ["time", "time timetz"],
  ["interval", "interval"],
  ["uuid", "uuid"],
  ["json", "json jsonb"],
];

const FAMILY_OF = new Map(FAMILIES.flatMap(([family, names]) => names.split(" ").map((name) => [name, family])));
const EXACT = new Set(
  "int2 int4 int8 money text varchar bpchar bool date timestamp timestamptz time uuid bytea".split(" "),
);
const ZONELESS_RANGES = /^(?:int4|int8|num|date|ts)(?:multi)?range$/;

function plainType(row: TypeRow, element: ColumnType | undefined): ColumnType {
  const { name, kind, sized, base, modifier } = row;
  const isEnum = kind === "e";
  const isRange = kind === "r" || kind === "m";
  return {
    declared: sized,
    sized,
    base,
    name,
    modifier,
    family: isEnum ? "enum" : element ? "array" : (FAMILY_OF.get(name) ?? "other"),
    // 1.0 equals 1.00, but a column with a scale holds only one of them.
    exact: isEnum || EXACT.has(name) || (name === "numeric" && modifier >= 0),
    sortable: element?.sortable ?? (row.ordered || isEnum || isRange || name === "varchar" || name === "cidr"),
    zoned: element?.zoned ?? (name === "timestamptz" || kind === "c" || (isRange && !ZONELESS_RANGES.test(name))),
    composite: kind === "c",
    ...(isEnum && { labels: row.labels }),
    ...(element && { element }),
  };
}

export function typeResolver(rows: TypeRow[]): (oid: number, modifier: number) => ResolvedType {
  const byId = new Map(rows.map((row) => [`${row.oid} ${row.modifier}`, row]));
  const known = new Map<TypeRow, ResolvedType>();

  const build = (row: TypeRow): ResolvedType => {
    const own = row.expression === null ? null : { expression: row.expression, steadiness: row.steadiness };
    if (row.kind !== "d") {
      const element = row.category === "A" ? resolve(row.element, row.modifier).type : undefined;
      return { type: plainType(row, element), notNull: false, default: own };
    }
    const base = resolve(row.baseType, row.baseModifier);
    return { type: { ...base.type, declared: row.sized }, notNull: row.notNull || base.notNull, default: own };
  };

  const resolve = (oid: number, modifier: number): ResolvedType => {
    const row = byId.get(`${oid} ${modifier}`);
    if (!row) throw new Error(`The catalog lacks type ${oid}.`);
    const resolved = known.get(row) ?? build(row);
    known.set(row, resolved);
    return resolved;
  };
  return resolve;
}
