import { type Sql, sql } from "../kernel/fragment";

// None of these takes a lock on a user's table. What would is in expressions.ts.

const IS_USERS = sql`c.relkind IN ('r', 'p', 'v', 'm', 'f') AND n.nspname !~ '^(pg_|information_schema$|setwise$)'`;

const USER_RELATIONS = sql`
  SELECT c.*, n.nspname
  FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
  WHERE ${IS_USERS}`;

/** An expression's steadiness, from the functions in its stored tree. */
function steadiness(tree: Sql): Sql {
  return sql`(
    SELECT CASE WHEN bool_or(p.provolatile = 'v') THEN 'volatile'
                WHEN bool_or(p.provolatile = 's') OR ${tree}::text ~ 'SQLVALUEFUNCTION' THEN 'clock'
                ELSE 'constant' END
    FROM regexp_matches(${tree}::text, ':funcid (\\d+)', 'g') m JOIN pg_catalog.pg_proc p ON p.oid = m[1]::oid)`;
}

/** The numbers of the columns that an expression's stored tree reads. */
export function columnsReadBy(tree: Sql): Sql {
  return sql`ARRAY(SELECT DISTINCT m[1]::integer FROM regexp_matches(${tree}::text, ':varattno (\\d+)', 'g') m)`;
}

/** An `Equality` as JSON, from the oids of an operator and of a collation. */
export function equality(operator: Sql, collation: Sql): Sql {
  return sql`jsonb_build_object(
    'operator', (
      SELECT CASE WHEN oprnamespace = 'pg_catalog'::regnamespace THEN oprname::text
        ELSE format('OPERATOR(%s.%s)', oprnamespace::regnamespace, oprname) END
      FROM pg_catalog.pg_operator WHERE oid = ${operator}),
    'collation', (
      SELECT format('%s.%I', collnamespace::regnamespace, collname) FROM pg_catalog.pg_collation WHERE oid = ${collation}))`;
}

function mayUse(privilege: Sql): Sql {
  return sql`has_schema_privilege(c.relnamespace, 'USAGE') AND has_any_column_privilege(c.oid, ${privilege})`;
}

export const RELATIONS = sql`
  SELECT c.oid::bigint, c.nspname AS schema, c.relname AS name, c.relkind AS kind, c.relhasrules AS "hasRules",
    d.description AS comment,
    CASE WHEN c.relkind <> 'v' AND c.reltuples >= 0 THEN c.reltuples::bigint END AS estimate,
    CASE WHEN c.relispartition THEN pg_partition_root(c.oid)::oid::bigint END AS root,
    ARRAY(SELECT inhparent::bigint FROM pg_catalog.pg_inherits WHERE inhrelid = c.oid) AS parents,
    c.relkind = 'r' AND c.relhassubclass
      AND EXISTS (SELECT FROM pg_catalog.pg_inherits WHERE inhparent = c.oid) AS inherited,
    json_build_object('select', ${mayUse(sql`'SELECT'`)}, 'insert', ${mayUse(sql`'INSERT'`)},
      'update', ${mayUse(sql`'UPDATE'`)}, 'delete', has_table_privilege(c.oid, 'DELETE')) AS privileges,
    c.relrowsecurity AND row_security_active(c.oid) AS "rowSecurity",
    CASE WHEN c.relkind IN ('v', 'm') THEN ARRAY(
      SELECT DISTINCT used.refobjid::bigint
      FROM pg_catalog.pg_rewrite w
      JOIN pg_catalog.pg_depend used ON used.objid = w.oid AND used.classid = 'pg_catalog.pg_rewrite'::regclass
      WHERE w.ev_class = c.oid AND used.refclassid = 'pg_catalog.pg_class'::regclass AND used.refobjid <> c.oid)
    ELSE '{}' END AS reads
  FROM (${USER_RELATIONS}) c
  LEFT JOIN pg_catalog.pg_description d
    ON d.objoid = c.oid AND d.classoid = 'pg_catalog.pg_class'::regclass AND d.objsubid = 0
  ORDER BY c.nspname, c.relname`;

export const COLUMNS = sql`
  SELECT a.attrelid::bigint AS relation, a.attname AS name, a.attnum AS number, a.atttypid::bigint AS type,
    a.atttypmod AS modifier, NOT a.attnotnull AS nullable, a.attidentity AS identity,
    CASE WHEN a.attgenerated <> '' THEN ${columnsReadBy(sql`f.adbin`)} END AS generated,
    CASE WHEN a.attgenerated = '' THEN pg_get_expr(f.adbin, 0) END AS expression,
    CASE WHEN f.adbin IS NOT NULL THEN ${steadiness(sql`f.adbin`)} END AS steadiness,
    CASE WHEN (a.attidentity <> '' OR a.atthasdef AND a.atttypid IN (20, 21, 23))
          AND has_schema_privilege(c.relnamespace, 'USAGE')
      THEN pg_get_serial_sequence(c.oid::regclass::text, a.attname) END AS sequence,
    coalesce(NOT l.collisdeterministic, false) AS fuzzy, d.description AS comment,
    has_column_privilege(c.oid, a.attnum, 'SELECT') AS select, has_column_privilege(c.oid, a.attnum, 'INSERT') AS insert,
    has_column_privilege(c.oid, a.attnum, 'UPDATE') AS update
  FROM (${USER_RELATIONS}) c
  JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
  LEFT JOIN pg_catalog.pg_attrdef f ON f.adrelid = c.oid AND f.adnum = a.attnum
  LEFT JOIN pg_catalog.pg_collation l ON l.oid = a.attcollation
  LEFT JOIN pg_catalog.pg_description d
    ON d.objoid = c.oid AND d.classoid = 'pg_catalog.pg_class'::regclass AND d.objsubid = a.attnum
  ORDER BY a.attrelid, a.attnum`;

/** Each type in use with each modifier that it is used with, and the types that those are made of. */
export const TYPES = sql`
  WITH RECURSIVE used (oid, modifier) AS (
    SELECT DISTINCT a.atttypid, a.atttypmod
    FROM (${USER_RELATIONS}) c JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
    UNION
    SELECT CASE t.typtype WHEN 'd' THEN t.typbasetype ELSE t.typelem END,
           CASE t.typtype WHEN 'd' THEN t.typtypmod ELSE used.modifier END
    FROM used JOIN pg_catalog.pg_type t USING (oid) WHERE t.typtype = 'd' OR t.typcategory = 'A'
  )
  SELECT t.oid::bigint, used.modifier, t.typname AS name, t.typtype AS kind, t.typcategory AS category,
    format_type(t.oid, used.modifier) AS sized, format_type(t.oid, -1) AS base,
    t.typbasetype::bigint AS "baseType", t.typtypmod AS "baseModifier", t.typelem::bigint AS element,
    t.typnotnull AS "notNull", pg_get_expr(t.typdefaultbin, 0) AS expression,
    CASE WHEN t.typdefaultbin IS NOT NULL THEN ${steadiness(sql`t.typdefaultbin`)} END AS steadiness,
    ARRAY(SELECT enumlabel FROM pg_catalog.pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder) AS labels,
    EXISTS (
      SELECT FROM pg_catalog.pg_opclass o JOIN pg_catalog.pg_am m ON m.oid = o.opcmethod
      WHERE m.amname = 'btree' AND o.opcdefault AND o.opcintype = t.oid) AS ordered
  FROM used JOIN pg_catalog.pg_type t USING (oid)`;

export const ENUMS = sql`
  SELECT enumtypid::bigint AS oid,
    json_agg(json_build_object('oid', oid::bigint, 'name', enumlabel) ORDER BY enumsortorder) AS labels
  FROM pg_catalog.pg_enum GROUP BY enumtypid ORDER BY enumtypid`;

export const INDEXES = sql`
  SELECT i.indrelid::bigint AS relation, x.relname AS name, i.indisprimary AS primary,
    i.indisunique AND i.indexprs IS NULL AND NOT EXISTS (
      -- It may tell values apart that the column's own = calls equal.
      SELECT FROM generate_series(0, i.indnkeyatts - 1) at
      JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum = i.indkey[at]
      JOIN pg_catalog.pg_opclass o ON o.oid = i.indclass[at]
      LEFT JOIN pg_catalog.pg_collation l ON l.oid = a.attcollation
      WHERE NOT l.collisdeterministic AND i.indcollation[at] <> l.oid
        OR o.opcintype <> a.atttypid AND EXISTS (
          SELECT FROM pg_catalog.pg_type WHERE oid = a.atttypid AND typname = 'citext')) AS unique,
    (i.indkey::int2[])[0:i.indnkeyatts - 1] AS columns,
    NOT i.indimmediate AND EXISTS (
      SELECT FROM pg_catalog.pg_constraint WHERE conrelid = c.oid AND conindid = i.indexrelid AND condeferred) AS deferred
  FROM (${USER_RELATIONS}) c
  JOIN pg_catalog.pg_index i ON i.indrelid = c.oid AND i.indisvalid AND i.indpred IS NULL
  JOIN pg_catalog.pg_class x ON x.oid = i.indexrelid
  ORDER BY i.indisprimary DESC, i.indnkeyatts, x.relname`;

/**
 * A key is carried out by triggers on both its tables. Events are bits: 4 for an insert, 8 for a delete. Before
 * PostgreSQL 15 only partitions have those triggers, each under a constraint that descends from the key.
 */
function keyFires(event: number): Sql {
  return sql`EXISTS (
    WITH RECURSIVE family (oid) AS (
      SELECT k.oid UNION ALL SELECT part.oid FROM family JOIN pg_catalog.pg_constraint part ON part.conparentid = family.oid)
    SELECT FROM family JOIN pg_catalog.pg_trigger ON tgconstraint = family.oid WHERE tgtype & ${event} > 0 AND tgenabled IN ('O', 'A'))`;
}

export const FOREIGN_KEYS = sql`
  SELECT conname AS name, conrelid::bigint AS child, confrelid::bigint AS parent, conkey AS columns,
    confkey AS "parentColumns", confdeltype AS "onDelete", confupdtype AS "onUpdate", condeferrable AS deferrable,
    to_jsonb(k) -> 'confdelsetcols' AS cleared, convalidated AS validated, ${keyFires(8)} AS acts, ${keyFires(4)} AS checked,
    ARRAY(
      SELECT ${equality(sql`pair.operator`, sql`CASE WHEN l.oid <> c.attcollation OR NOT l.collisdeterministic THEN l.oid END`)}
      FROM unnest(conpfeqop, confkey, conkey) WITH ORDINALITY AS pair (operator, parent, child, at)
      JOIN pg_catalog.pg_attribute p ON p.attrelid = confrelid AND p.attnum = pair.parent
      JOIN pg_catalog.pg_attribute c ON c.attrelid = conrelid AND c.attnum = pair.child
      LEFT JOIN pg_catalog.pg_collation l ON l.oid = p.attcollation
      ORDER BY at) AS equality
  FROM pg_catalog.pg_constraint k WHERE contype = 'f' AND conparentid = 0 ORDER BY conname, conrelid`;

export const CHECKS = sql`
  SELECT conname AS name, conrelid::bigint AS relation, conkey AS columns
  FROM pg_catalog.pg_constraint WHERE contype IN ('c', 'x') AND conrelid <> 0 AND conkey IS NOT NULL`;

export const TRIGGERS = sql`
  SELECT g.tgrelid::bigint AS relation, g.tgname AS name, g.tgtype AS bits, g.tgattr::int2[] AS columns,
    g.tgfoid::bigint AS function, split_part(encode(g.tgargs, 'escape'), '\\000', 1) AS argument
  FROM pg_catalog.pg_trigger g
  WHERE NOT g.tgisinternal AND g.tgenabled IN ('O', 'A') ORDER BY g.tgname`;

/** A body in `BEGIN ATOMIC` is stored as a tree, so its writes and calls are spelt out. A lock mode of 3 is a write's. */
const ATOMIC_BODY = sql`concat_ws(' ',
  (SELECT string_agg(format('update %s', m[1]::oid::regclass), ' ')
   FROM regexp_matches(p.prosqlbody::text, ':relid (\\d+)[^{]*:rellockmode 3', 'g') m),
  (SELECT string_agg(format('%s()', m[1]::oid::regproc), ' ') FROM regexp_matches(p.prosqlbody::text, ':funcid (\\d+)', 'g') m))`;

/** Triggers' functions, and the database's own that those could call. `source` is null in a language that is not SQL. */
export const SOURCES = sql`
  SELECT p.oid::bigint, p.proname AS name,
    CASE WHEN p.prosqlbody IS NOT NULL THEN ${ATOMIC_BODY} WHEN l.lanname IN ('sql', 'plpgsql') THEN p.prosrc END AS source
  FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_language l ON l.oid = p.prolang
  WHERE p.oid IN (SELECT tgfoid FROM pg_catalog.pg_trigger WHERE NOT tgisinternal)
    OR p.oid >= 16384 AND p.provolatile = 'v' AND l.lanname NOT IN ('c', 'internal')
      AND p.pronamespace <> 'setwise'::regnamespace`;

export const FUNCTIONS = sql`
  SELECT f.schema, f.name,
    CASE max(p.provolatile::text) WHEN 'v' THEN 'volatile' WHEN 's' THEN 'clock' ELSE 'constant' END AS steadiness
  FROM setwise.allowed_functions f
  JOIN pg_catalog.pg_namespace n ON n.nspname = f.schema
  JOIN pg_catalog.pg_proc p ON p.pronamespace = n.oid AND p.proname = f.name
  GROUP BY f.schema, f.name`;

/** Any write to a catalog row gives it a new `xmin`, so these sums move whenever the schema or a grant does. */
function versions(catalog: Sql, where: Sql = sql`true`): Sql {
  return sql`(SELECT concat(count(*), ':', sum(hashtext(xmin::text || ctid::text))) FROM ${catalog} WHERE ${where})`;
}

/** Temporary tables and Setwise's own come and go all the time, and are no schema change. */
const LASTING = sql`(SELECT oid FROM lasting)`;

export const CATALOG_VERSION = sql`
  WITH lasting AS MATERIALIZED (
    SELECT c.oid, c.xmin, c.ctid, c.reltuples
    FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace WHERE c.oid >= 16384 AND ${IS_USERS})
  SELECT concat_ws(' ', current_user, current_schemas(false),
    ${versions(sql`lasting`)}, (SELECT sum(reltuples::float8) FROM lasting),
    ${versions(sql`pg_catalog.pg_attribute`, sql`attnum > 0 AND attrelid >= 16384 AND attrelid IN ${LASTING}`)},
    ${versions(sql`pg_catalog.pg_index`, sql`indrelid IN ${LASTING}`)},
    ${versions(sql`pg_catalog.pg_attrdef`, sql`adrelid IN ${LASTING}`)},
    ${versions(sql`pg_catalog.pg_constraint`, sql`conrelid IN ${LASTING}`)},
    ${versions(sql`pg_catalog.pg_type`, sql`oid >= 16384 AND typtype IN ('d', 'e')`)},
    ${versions(sql`pg_catalog.pg_namespace`, sql`nspname !~ '^pg_'`)},
    ${versions(sql`pg_catalog.pg_description`, sql`objoid >= 16384`)},
    ${versions(sql`pg_catalog.pg_proc`, sql`oid >= 16384`)},
    ${versions(sql`pg_catalog.pg_rewrite`, sql`oid >= 16384`)},
    ${versions(sql`pg_catalog.pg_trigger`)},
    ${versions(sql`pg_catalog.pg_enum`)}, ${versions(sql`pg_catalog.pg_policy`)},
    ${versions(sql`pg_catalog.pg_inherits`)}, ${versions(sql`pg_catalog.pg_auth_members`)},
    ${versions(sql`setwise.names`)}, ${versions(sql`setwise.review_policies`)},
    ${versions(sql`setwise.table_rules`)}, ${versions(sql`setwise.allowed_functions`)})`;
