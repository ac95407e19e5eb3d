import type { Database } from "../db/database";
import { tableRules } from "../db/schema/rules";
import { type Transaction, transaction } from "../db/transaction";
import { type Sql, sql } from "../kernel/fragment";
import { assembleTables, type CatalogRows } from "./assemble";
import { tableId } from "./lookup";
import {
  CATALOG_VERSION,
  CHECKS,
  COLUMNS,
  FOREIGN_KEYS,
  FUNCTIONS,
  INDEXES,
  RELATIONS,
  SOURCES,
  TRIGGERS,
  TYPES,
} from "./queries";
import { loadRoutines } from "./routines";
import { applyRules } from "./rules";
import type { Catalog } from "./types";

const cache = new WeakMap<Database, { stamp: string; catalog: Catalog }>();

const list = (query: Sql): Sql => sql`(SELECT coalesce(json_agg(each), '[]') FROM (${query}) each)`;

/** One statement, so that its parts agree with each other. */
const EVERYTHING = sql`
  SELECT json_build_object(
    'serverVersion', current_setting('server_version_num')::integer, 'searchPath', current_schemas(false),
    'epoch', 'setwise.journal_sections'::regclass::oid::bigint,
    'relations', ${list(RELATIONS)}, 'columns', ${list(COLUMNS)}, 'types', ${list(TYPES)}, 'indexes', ${list(INDEXES)},
    'foreignKeys', ${list(FOREIGN_KEYS)}, 'checks', ${list(CHECKS)}, 'triggers', ${list(TRIGGERS)},
    'sources', ${list(SOURCES)}, 'functions', ${list(FUNCTIONS)})`;

/** The schema and the rules as they are now. It is read again only when they have changed, so do not alter it. */
export async function loadCatalog(tx: Transaction): Promise<Catalog> {
  const stamp = String((await tx.rows(CATALOG_VERSION))[0]?.[0]);
  const cached = cache.get(tx.database);
  if (cached?.stamp === stamp) return cached.catalog;

  const rows: CatalogRows & Omit<Catalog, "tables"> = JSON.parse(String((await tx.rows(EVERYTHING))[0]?.[0]));
  const tables = new Map(assembleTables(rows).map((table) => [tableId(table), table]));
  applyRules(tables, await tx.orm.select().from(tableRules));
  const { serverVersion, epoch, searchPath, functions } = rows;
  const catalog = { serverVersion, epoch, searchPath, functions, tables, routines: await loadRoutines(tx) };
  cache.set(tx.database, { stamp, catalog });
  return catalog;
}

export function currentCatalog(database: Database): Promise<Catalog> {
  return transaction(database, { mode: "read" }, loadCatalog);
}
