import { type Sql, sql } from "../kernel/fragment";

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

function policies(command: Sql): Sql {
  const applying = sql`FROM pg_catalog.pg_policy p
    WHERE p.polrelid = c.oid AND p.polcmd IN (${command}, '*') AND p.polqual IS NOT NULL
      AND EXISTS (SELECT FROM unnest(p.polroles) r WHERE CASE WHEN r = 0 THEN true ELSE pg_has_role(r, 'USAGE') END)`;
  const condition = sql`'(' || pg_get_expr(p.polqual, p.polrelid) || ')'`;
  return sql`
    '(' || coalesce((SELECT string_agg(${condition}, ' OR ') ${applying} AND p.polpermissive), 'false') || ')'
    || coalesce((SELECT string_agg(' AND ' || ${condition}, '') ${applying} AND NOT p.polpermissive), '')`;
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
    CASE WHEN c.relrowsecurity AND row_security_active(c.oid)
      THEN json_build_object('update', ${policies(sql`'w'`)}, 'delete', ${policies(sql`'d'`)}) END AS "rowSecurity",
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
    a.atttypmod AS modifier, NOT a.attnotnull AS nullable, a.attidentity AS identity, a.attgenerated <> '' AS generated,
    pg_get_expr(f.adbin, f.adrelid) AS expression,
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

export const INDEXES = sql`
  SELECT i.indrelid::bigint AS relation, x.relname AS name, i.indisprimary AS primary,
    i.indisunique AND i.indexprs IS NULL AS unique, (i.indkey::int2[])[0:i.indnkeyatts - 1] AS columns
  FROM (${USER_RELATIONS}) c
  JOIN pg_catalog.pg_index i ON i.indrelid = c.oid AND i.indisvalid AND i.indpred IS NULL
  JOIN pg_catalog.pg_class x ON x.oid = i.indexrelid
  ORDER BY i.indisprimary DESC, i.indnkeyatts, x.relname`;

export const FOREIGN_KEYS = sql`
  SELECT conname AS name, conrelid::bigint AS child, confrelid::bigint AS parent, conkey AS columns,
    confkey AS "parentColumns", confdeltype AS "onDelete", confupdtype AS "onUpdate", condeferrable AS deferrable,
    to_jsonb(k) -> 'confdelsetcols' AS cleared
  FROM pg_catalog.pg_constraint k WHERE contype = 'f' AND conparentid = 0 ORDER BY conname, conrelid`;

export const CHECKS = sql`
  SELECT conname AS name, conrelid::bigint AS relation, conkey AS columns
  FROM pg_catalog.pg_constraint WHERE contype IN ('c', 'x') AND conrelid <> 0 AND conkey IS NOT NULL`;

export const TRIGGERS = sql`
  SELECT g.tgrelid::bigint AS relation, g.tgname AS name, g.tgtype AS bits, g.tgattr::int2[] AS columns,
    p.prosrc AS source
  FROM pg_catalog.pg_trigger g JOIN pg_catalog.pg_proc p ON p.oid = g.tgfoid
  WHERE NOT g.tgisinternal AND g.tgenabled IN ('O', 'A') ORDER BY g.tgname`;

export const FUNCTIONS = sql`
  SELECT f.schema, f.name,
    CASE max(p.provolatile::text) WHEN 'v' THEN 'volatile' WHEN 's' THEN 'clock' ELSE 'constant' END AS steadiness
  FROM setwise.allowed_functions f
  JOIN pg_catalog.pg_namespace n ON n.nspname = f.schema
  JOIN pg_catalog.pg_proc p ON p.pronamespace = n.oid AND p.proname = f.name
  GROUP BY f.schema, f.name`;

/** Any write to a catalog row gives it a new `xmin`, so these sums move whenever the schema or a grant does. */
function versions(catalog: Sql, where: Sql = sql`true`): Sql {
  return sql`(SELECT count(*) || ':' || coalesce(sum(hashtext(xmin::text || ctid::text)), 0) FROM ${catalog} WHERE ${where})`;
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
    ${versions(sql`pg_catalog.pg_trigger`, sql`NOT tgisinternal`)},
    ${versions(sql`pg_catalog.pg_enum`)}, ${versions(sql`pg_catalog.pg_policy`)},
    ${versions(sql`pg_catalog.pg_inherits`)}, ${versions(sql`pg_catalog.pg_auth_members`)},
    ${versions(sql`setwise.table_rules`)}, ${versions(sql`setwise.allowed_functions`)})`;
