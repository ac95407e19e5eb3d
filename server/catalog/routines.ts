import type { Transaction } from "../db/transaction";
import { sql } from "../kernel/fragment";
import type { Routine } from "./types";

/** By name: the database's own functions, and those of PostgreSQL's that `value.name` could call. */
export async function loadRoutines(tx: Transaction): Promise<Map<string, Routine[]>> {
  const rows = await tx.rows(sql`
    SELECT DISTINCT p.proname, n.nspname,
      CASE WHEN p.prokind IN ('a', 'w') THEN 'aggregate' WHEN p.proretset THEN 'set' ELSE 'plain' END,
      CASE
        WHEN p.pronargs = 0 OR p.pronargs - p.pronargdefaults > 1 THEN 'nothing'
        WHEN t.typtype IN ('c', 'd') OR t.typname IN ('any', 'anyelement', 'anynonarray', 'anycompatible',
          'anycompatiblenonarray', 'record') THEN 'row'
        ELSE 'value'
      END,
      n.nspname = 'pg_catalog' OR EXISTS (
        SELECT FROM pg_catalog.pg_depend d
        WHERE d.classid = 'pg_catalog.pg_proc'::regclass AND d.objid = p.oid AND d.deptype = 'e')
    FROM pg_catalog.pg_proc p
    JOIN pg_catalog.pg_namespace n ON n.oid = p.pronamespace
    LEFT JOIN pg_catalog.pg_type t
      ON t.oid = CASE WHEN p.pronargs = 1 AND p.provariadic <> 0 THEN p.provariadic ELSE p.proargtypes[0] END
    WHERE p.prokind <> 'p' AND n.nspname <> 'information_schema'
      AND (n.nspname <> 'pg_catalog' OR p.pronargs > 0 AND p.pronargs - p.pronargdefaults <= 1)`);
  const routines = new Map<string, Routine[]>();
  for (const [name, schema, kind, dotted, packaged] of rows) {
    const routine = { schema, kind, dotted, packaged: packaged === "t" } as Routine;
    routines.set(name ?? "", [...(routines.get(name ?? "") ?? []), routine]);
  }
  return routines;
}
