import type { TypeName } from "libpg-query";
import { visibleTables } from "../../catalog/lookup";
import type { Catalog, ColumnType } from "../../catalog/types";
import { Fault, namesOf } from "./tree";

export const BUILT_IN = new Set(
  `bit bool box bpchar bytea char cidr circle date datemultirange daterange float4 float8 inet int2 int4
  int4multirange int4range int8 int8multirange int8range interval json jsonb jsonpath line lseg macaddr macaddr8 money
  name numeric nummultirange numrange oid path pg_lsn point polygon record regconfig text tid time timestamp timestamptz
  timetz tsmultirange tsquery tsrange tstzmultirange tstzrange tsvector uuid varbit varchar xml`.split(/\s+/),
);

/** Operands of an extension's operators, which no column has as its type. */
const COMPANIONS = new Set(["citext", "lquery", "ltxtquery"]);

/** The last part of a name that PostgreSQL printed, without its quotes, modifier and brackets. */
export function bareName(printed: string): string {
  const [, quoted, plain] = /(?:"((?:[^"]|"")+)"|([^\s."([]+))(?:\([^)]*\))?(?:\[\])*$/.exec(printed) ?? [];
  return quoted?.replaceAll('""', '"') ?? plain ?? "";
}

function isNamed(type: ColumnType | undefined, name: string): boolean {
  return type !== undefined && (type.name === name || bareName(type.declared) === name || isNamed(type.element, name));
}

/** Besides PostgreSQL's plain types: the type of any visible column, and the row of any table without masks. */
export function checkType(type: TypeName, catalog: Catalog): void {
  const names = namesOf(type.names);
  const name = names.at(-1) ?? "";
  const schema = names.at(-2);
  if (BUILT_IN.has(name.replace(/^_/, "")) && (schema ?? "pg_catalog") === "pg_catalog" && !type.setof) return;
  const used = visibleTables(catalog).some(
    (table) =>
      table.columns.some((column) => isNamed(column.type, name)) ||
      (table.name === name && !table.columns.some((column) => column.masked)),
  );
  if ((used || COMPANIONS.has(name)) && schema !== "setwise" && !type.setof) return;
  throw new Fault(
    "type-not-allowed",
    `The type ${names.join(".")} is unknown, or not allowed in a formula.`,
    type.location,
  );
}
