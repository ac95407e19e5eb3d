import { literal, NOTHING, type Sql, sql, trusted } from "../kernel/fragment";
import type { Transaction } from "./transaction";

// `ALTER DEFAULT PRIVILEGES` reaches a new schema too, and this one holds sessions, secrets and old values. What it
// granted is taken back, except from a role that a DBA has let in on purpose: one that has some privilege here which no
// database-wide default explains, or has default privileges in this very schema.

const SCHEMA = sql`to_regnamespace('setwise')`;

/** Each privilege that an owner has given away on the schema or on something in it. Anyone may call a function. */
const GRANTS = sql`
  SELECT o.oid, o.kind, o.target, o.owner, g.grantee, g.privilege_type AS privilege,
    EXISTS (
      SELECT FROM pg_catalog.pg_default_acl d, aclexplode(d.defaclacl) usual
      WHERE d.defaclnamespace = 0 AND d.defaclrole = o.owner AND d.defaclobjtype::text = o.kind
        AND usual.grantee = g.grantee AND usual.privilege_type = g.privilege_type) AS by_default
  FROM (
    SELECT oid, 'n', 'SCHEMA setwise', nspowner, nspacl FROM pg_catalog.pg_namespace WHERE oid = ${SCHEMA}
    UNION ALL
    SELECT oid, CASE relkind WHEN 'S' THEN 'S' ELSE 'r' END, format('TABLE setwise.%I', relname), relowner, relacl
    FROM pg_catalog.pg_class WHERE relnamespace = ${SCHEMA}
    UNION ALL
    SELECT oid, 'f', format('FUNCTION %s', oid::regprocedure), proowner, proacl
    FROM pg_catalog.pg_proc WHERE pronamespace = ${SCHEMA}
  ) AS o (oid, kind, target, owner, acl), aclexplode(o.acl) AS g
  WHERE g.grantor = o.owner AND g.grantee <> o.owner AND NOT (o.kind = 'f' AND g.grantee = 0)`;

const roleName = (oid: Sql): Sql => sql`CASE ${oid} WHEN 0 THEN 'PUBLIC' ELSE ${oid}::regrole::text END`;

/** A group keeps its grants on the tables where a role that was let in relies on them. It still cannot enter the schema. */
function revocations(only: Sql): Sql {
  return sql`
    WITH granted AS (${GRANTS}),
    admitted (role) AS (
      SELECT grantee FROM granted WHERE NOT by_default
      UNION SELECT (aclexplode(defaclacl)).grantee FROM pg_catalog.pg_default_acl WHERE defaclnamespace = ${SCHEMA}
      UNION SELECT nspowner FROM pg_catalog.pg_namespace WHERE oid = ${SCHEMA})
    SELECT DISTINCT format('REVOKE ALL ON %s FROM %s CASCADE', target, ${roleName(sql`grantee`)})
    FROM granted
    WHERE EXISTS (SELECT FROM pg_catalog.pg_default_acl) AND pg_has_role(owner, 'USAGE')${only}
      AND grantee NOT IN (SELECT role FROM admitted)
      AND (kind = 'n' OR NOT EXISTS (
        SELECT FROM pg_catalog.pg_auth_members m JOIN admitted ON m.member = admitted.role
        WHERE m.roleid = grantee AND m.member <> owner))`;
}

/** Selects the statements that close the schema, as far as this role may. */
export const CLOSE_SCHEMA: Sql = revocations(NOTHING);

async function runSelected(tx: Transaction, statements: Sql): Promise<void> {
  for (const [statement] of await tx.rows(statements)) await tx.execute(trusted(String(statement)));
}

export function closeSchema(tx: Transaction): Promise<void> {
  return runSelected(tx, CLOSE_SCHEMA);
}

/**
 * Opens the new tables and sequences that `oids` selects to whoever may use the most guarded of the old ones, so that a
 * second Setwise role, or one that makes backups, goes on working.
 */
export function grantLikeTheRest(tx: Transaction, oids: Sql): Promise<void> {
  return runSelected(
    tx,
    sql`
      SELECT format('GRANT %s ON setwise.%I TO %s', string_agg(g.privilege_type, ', '), new.relname, ${roleName(sql`g.grantee`)})
      FROM pg_catalog.pg_class new
      JOIN pg_catalog.pg_class old ON old.oid =
        CASE new.relkind WHEN 'S' THEN 'setwise.runs_id_seq'::regclass ELSE 'setwise.secrets'::regclass END,
      aclexplode(coalesce(old.relacl, acldefault(CASE new.relkind WHEN 'S' THEN 's' ELSE 'r' END::"char", old.relowner))) g
      WHERE new.oid IN (${oids}) AND new.relkind IN ('r', 'p', 'S') AND g.grantee <> new.relowner
      GROUP BY new.relname, g.grantee`,
  );
}

/** For a table that is made at run time. */
export async function settleGrants(tx: Transaction, table: Sql): Promise<void> {
  const oid = sql`${literal(table.text)}::regclass::oid`;
  await runSelected(tx, revocations(sql` AND oid = ${oid}`));
  await grantLikeTheRest(tx, oid);
}
