import type { Database } from "../db/database";
import { unspell } from "../db/encoding";
import { type Transaction, transaction } from "../db/transaction";
import type { SeenEnum } from "../db/types/names";
import { type Sql, sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import { assembleTables, type CatalogRows } from "./assemble";
import { tableId } from "./lookup";
import {
  CATALOG_VERSION,
  CHECKS,
  COLUMNS,
  ENUMS,
  FOREIGN_KEYS,
  FUNCTIONS,
  INDEXES,
  RELATIONS,
  SOURCES,
  TRIGGERS,
  TYPES,
} from "./queries";
import { readNames, STORED_NAMES, type StoredNames, type UnsavedNames } from "./read-names";
import { loadRoutines } from "./routines";
import { applyRules } from "./rules";
import { saveNames } from "./save-names";
import { seenNames } from "./seen-names";
import type { Catalog } from "./types";

const cache = new WeakMap<Database, { stamp: string; catalog: Catalog }>();

const list = (query: Sql): Sql => sql`(SELECT coalesce(json_agg(each), '[]') FROM (${query}) each)`;

/** One statement, so that its parts agree with each other. */
const EVERYTHING = sql`
  SELECT json_build_object(
    'serverVersion', current_setting('server_version_num')::integer, 'searchPath', current_schemas(false),
    'names', ${STORED_NAMES}, 'enums', ${list(ENUMS)},
    'relations', ${list(RELATIONS)}, 'columns', ${list(COLUMNS)}, 'types', ${list(TYPES)}, 'indexes', ${list(INDEXES)},
    'foreignKeys', ${list(FOREIGN_KEYS)}, 'checks', ${list(CHECKS)}, 'triggers', ${list(TRIGGERS)},
    'sources', ${list(SOURCES)}, 'functions', ${list(FUNCTIONS)})`;

type Everything = CatalogRows &
  Pick<Catalog, "serverVersion" | "searchPath" | "functions"> & { names: StoredNames; enums: SeenEnum[] };

async function readCatalog(tx: Transaction): Promise<{ catalog: Catalog; unsaved: UnsavedNames | null }> {
  const rows: Everything = JSON.parse(String((await tx.rows(EVERYTHING))[0]?.[0]));
  const tables = assembleTables(rows);
  // Rules are written through Drizzle, which spells out what the encoding lacks, as in a label.
  const stored: StoredNames = { ...rows.names, rules: JSON.parse(unspell(JSON.stringify(rows.names.rules))) };
  const { names, unsaved } = await readNames(tx, stored, seenNames(tables, rows, rows.enums));
  const { serverVersion, searchPath, functions } = rows;
  const catalog = {
    ...names,
    serverVersion,
    searchPath,
    functions,
    tables: new Map(tables.map((table) => [tableId(table), table])),
    routines: await loadRoutines(tx),
  };
  applyRules(catalog);
  return { catalog, unsaved };
}

const MOST_READINGS = 5;

/**
 * The schema and the rules as they are now. It is read again only when they have changed, so do not alter it. Names that
 * have changed are recorded, whatever becomes of this transaction.
 */
export async function loadCatalog(tx: Transaction): Promise<Catalog> {
  for (let reading = 0; reading < MOST_READINGS; reading++) {
    const stamp = String((await tx.rows(CATALOG_VERSION))[0]?.[0]);
    const cached = cache.get(tx.database);
    if (cached?.stamp === stamp) return cached.catalog;
    const { catalog, unsaved } = await readCatalog(tx);
    const names = unsaved ? await saveNames(tx, unsaved) : "saved";
    if (names === "saved") cache.set(tx.database, { stamp, catalog });
    if (names !== "stale") return catalog;
  }
  throw new Refusal(
    "schema-changed",
    "The schema keeps changing while it is read. Try again when the migration has ended.",
  );
}

export function currentCatalog(database: Database): Promise<Catalog> {
  return transaction(database, { mode: "read" }, loadCatalog);
}
