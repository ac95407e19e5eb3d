import type { Seen, SeenEnum, SeenTable } from "../db/types/names";
import type { CatalogRows } from "./assemble";
import type { Table } from "./types";

/** Whether a type's name has its schema depends on the search path of whoever asks. */
export function withoutSchema(type: string): string {
  return type.replace(/^(?:"(?:[^"]|"")+"|\w+)\./, "");
}

function kindOf({ kind, partitionOf, ancestors }: Table): SeenTable["kind"] {
  if (kind === "view" || kind === "materialized-view") return "view";
  if (ancestors.length === 0) return "table";
  return partitionOf ? "partition" : "child";
}

/** As much of the catalog as it takes to tell later what has been renamed. */
export function seenNames(tables: Table[], rows: CatalogRows, enums: SeenEnum[]): Seen {
  const types = new Map(rows.types.map((type) => [type.oid, type]));
  const enumWithin = (oid: number): number | undefined => {
    const type = types.get(oid);
    return type && (type.kind === "e" ? oid : enumWithin(type.baseType || type.element));
  };
  const enumOf = new Map(rows.columns.map((row) => [`${row.relation} ${row.number}`, enumWithin(row.type)]));
  return {
    enums,
    tables: tables.map((table) => ({
      schema: table.schema,
      name: table.name,
      oid: table.oid,
      kind: kindOf(table),
      index: table.uniques[0]?.name ?? null,
      columns: table.columns.map(({ name, number, type }) => ({
        name,
        number,
        type: withoutSchema(type.sized),
        enum: enumOf.get(`${table.oid} ${number}`),
      })),
    })),
  };
}
