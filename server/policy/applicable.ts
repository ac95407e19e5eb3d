import { type Policy, reviewPolicies } from "../db/schema/review";
import type { Transaction } from "../db/transaction";
import type { Footprint } from "../db/types/run";
import { sql, textArray } from "../kernel/fragment";
import type { AppliedPolicy } from "./judge";

/**
 * A policy holds for the table that has its name and for the one that has its oid, so neither a rename nor a restore
 * sheds it, and for their partitions. Where those are two tables the oid may be another table's by chance: that
 * match is not `sure`, and may add to the database's policy but not replace it.
 */
async function matches(tx: Transaction, parts: Footprint): Promise<{ part: number; id: number; sure: boolean }[]> {
  const rows = await tx.rows(sql`
    WITH RECURSIVE line (part, oid) AS (
      SELECT t.part, c.oid
      FROM unnest(${textArray(parts.map(({ table }) => table.schema))}, ${textArray(parts.map(({ table }) => table.name))})
        WITH ORDINALITY AS t (schema, name, part)
      JOIN pg_catalog.pg_namespace n ON n.nspname = t.schema
      JOIN pg_catalog.pg_class c ON c.relnamespace = n.oid AND c.relname = t.name
      UNION
      SELECT line.part, i.inhparent FROM line JOIN pg_catalog.pg_inherits i ON i.inhrelid = line.oid
    )
    SELECT line.part - 1, p.id, named.oid IS NULL OR named.oid = line.oid
    FROM setwise.review_policies p
    LEFT JOIN pg_catalog.pg_namespace n ON n.nspname = p.schema
    LEFT JOIN pg_catalog.pg_class named ON named.relnamespace = n.oid AND named.relname = p."table"
    JOIN line ON line.oid = named.oid OR line.oid::bigint = p.table_oid`);
  return rows.map(([part, id, sure]) => ({ part: Number(part), id: Number(id), sure: sure === "t" }));
}

/** The policies that a change comes under. */
export async function applicablePolicies(tx: Transaction, footprint: Footprint): Promise<AppliedPolicy[]> {
  const parts = footprint.filter((part) => part.rows > 0);
  if (parts.length === 0) return [];
  const policies = await tx.orm.select().from(reviewPolicies);
  const found = policies.some((policy) => policy.tableOid !== null) ? await matches(tx, parts) : [];
  return parts.flatMap((part, index) => {
    const own = found.filter((match) => match.part === index);
    const applies = (policy: Policy): boolean =>
      policy.tableOid === null ? !own.some((match) => match.sure) : own.some((match) => match.id === policy.id);
    return policies.filter(applies).map((terms) => ({
      terms,
      table: terms.tableOid === null ? null : part.table,
      deletes: part.action === "delete",
    }));
  });
}
