import type { Transaction } from "../db/transaction";
import { type Sql, sql } from "../kernel/fragment";
import { columnsReadBy, equality } from "./queries";
import type { Expressions, Table } from "./types";

function policies(command: Sql): Sql {
  const applying = sql`FROM pg_catalog.pg_policy p
    WHERE p.polrelid = c.oid AND p.polcmd IN (${command}, '*') AND p.polqual IS NOT NULL
      AND EXISTS (SELECT FROM unnest(p.polroles) r WHERE CASE WHEN r = 0 THEN true ELSE pg_has_role(r, 'USAGE') END)`;
  const condition = sql`'(' || pg_get_expr(p.polqual, p.polrelid) || ')'`;
  return sql`
    '(' || coalesce((SELECT string_agg(${condition}, ' OR ') ${applying} AND p.polpermissive), 'false') || ')'
    || coalesce((SELECT string_agg(' AND ' || ${condition}, '') ${applying} AND NOT p.polpermissive), '')`;
}

function columnNames(numbers: Sql): Sql {
  return sql`ARRAY(SELECT attname FROM pg_catalog.pg_attribute WHERE attrelid = c.oid AND attnum = ANY (${numbers}))`;
}

const GENERATED = sql`
  SELECT coalesce(json_object_agg(a.attname, pg_get_expr(f.adbin, f.adrelid)), '{}')
  FROM pg_catalog.pg_attribute a JOIN pg_catalog.pg_attrdef f ON f.adrelid = a.attrelid AND f.adnum = a.attnum
  WHERE a.attrelid = c.oid AND a.attgenerated <> ''`;

/** An exclusion constraint names its operators. A unique index uses its operator class's `=`, which is strategy 3. */
const INDEX_OPERATOR = sql`coalesce(
  (SELECT conexclop[at + 1] FROM pg_catalog.pg_constraint WHERE conrelid = c.oid AND conindid = i.indexrelid AND conexclop IS NOT NULL),
  (SELECT m.amopopr FROM pg_catalog.pg_opclass o JOIN pg_catalog.pg_amop m ON m.amopfamily = o.opcfamily
   WHERE o.oid = i.indclass[at] AND m.amopstrategy = 3 AND m.amoplefttype = o.opcintype AND m.amoprighttype = o.opcintype))`;

/** 100 is the oid of the database's default collation. */
const EXCLUSIVE_INDEXES = sql`
  SELECT json_build_object('name', x.relname, 'predicate', pg_get_expr(i.indpred, c.oid),
    'nullsClash', coalesce((to_jsonb(i) -> 'indnullsnotdistinct')::boolean, false),
    'columns', ${columnNames(sql`(i.indkey::int2[])[0:i.indnkeyatts - 1]::integer[] || ${columnsReadBy(sql`concat(i.indexprs, i.indpred)`)}`)},
    'parts', ARRAY(
      SELECT ${equality(INDEX_OPERATOR, sql`nullif(i.indcollation[at], coalesce(a.attcollation, 100))`)}
        || jsonb_build_object('expression', pg_get_indexdef(i.indexrelid, at + 1, false))
      FROM generate_series(0, i.indnkeyatts - 1) at
      LEFT JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum = i.indkey[at] ORDER BY at))
  FROM pg_catalog.pg_index i JOIN pg_catalog.pg_class x ON x.oid = i.indexrelid
  WHERE i.indrelid = c.oid AND i.indisready AND (i.indisunique OR i.indisexclusion) ORDER BY x.relname`;

const UNVALIDATED_CHECKS = sql`
  SELECT json_build_object('name', conname, 'expression', pg_get_expr(conbin, conrelid), 'columns', ${columnNames(sql`conkey`)})
  FROM pg_catalog.pg_constraint k
  WHERE conrelid = c.oid AND contype = 'c' AND NOT convalidated AND coalesce((to_jsonb(k) -> 'conenforced')::boolean, true)`;

/** Gives these tables their expressions, once for each reading of the catalog. It waits for a migration that holds one. */
export async function loadExpressions(tx: Transaction, tables: Table[]): Promise<void> {
  const wanted = [...new Set(tables)].filter((table) => !table.expressions);
  if (wanted.length === 0) return;
  const rows = await tx.rows(sql`
    SELECT json_build_object(
      'policies', json_build_object('update', ${policies(sql`'w'`)}, 'delete', ${policies(sql`'d'`)}),
      'generated', (${GENERATED}), 'exclusiveIndexes', ARRAY(${EXCLUSIVE_INDEXES}),
      'unvalidatedChecks', ARRAY(${UNVALIDATED_CHECKS}))
    FROM unnest(ARRAY[${wanted.map((table) => sql`${table.oid}`)}]::oid[]) WITH ORDINALITY AS c (oid, place) ORDER BY place`);
  for (const [at, table] of wanted.entries()) {
    const { generated, ...expressions }: Expressions & { generated: Record<string, string> } = JSON.parse(
      String(rows[at]?.[0]),
    );
    for (const column of table.columns) column.generated &&= generated[column.name] ?? column.generated;
    table.expressions = expressions;
  }
}
