import { getTableColumns } from "drizzle-orm";
import type { PgTable } from "drizzle-orm/pg-core";
import { names as namesTable } from "../db/schema/names";
import { reviewPolicies } from "../db/schema/review";
import { tableRules } from "../db/schema/rules";
import type { Transaction } from "../db/transaction";
import type { NamedAt, Seen } from "../db/types/names";
import type { TablePolicy, TableRule } from "../db/types/rules";
import { literal, name, type Sql, sql } from "../kernel/fragment";
import { compareNames } from "./compare-names";
import { dateRow, type NamingRow } from "./date-rows";
import { readEarlyJournal } from "./early-journal";
import { FIRST_EPOCH } from "./follow-names";
import { isRestored, ROWS_WERE_COPIED } from "./restored-rows";
import type { Catalog } from "./types";

export interface StoredNames {
  record: (typeof namesTable.$inferSelect & { restored: boolean }) | null;
  rules: (Omit<TableRule, "namedAt"> & NamingRow)[];
  policies: (Omit<TablePolicy, "namedAt"> & NamingRow)[];
}

/** The row `r` as Drizzle would give it. */
function asJson(table: PgTable, restored: Sql): Sql {
  const columns = Object.entries(getTableColumns(table));
  const fields = columns.map(([field, column]) => sql`${literal(field)}, r.${name(column.name)}`);
  return sql`json_build_object(${fields}, 'xmin', r.xmin::text, 'restored', ${restored})`;
}

const restoredIn = (table: string): Sql => sql`${isRestored(sql`r.xmin`, table)} OR ${ROWS_WERE_COPIED}`;

/** `StoredNames`, as a part of the statement that reads the catalog, so that both are of one moment. */
export const STORED_NAMES: Sql = sql`json_build_object(
  'record', (
    SELECT ${asJson(namesTable, sql`${isRestored(sql`r.xmin`, "setwise.names")} OR r.written_by <> format('%s %s', r.tableoid, r.xmin)`)}
    FROM setwise.names r),
  'rules', ARRAY(
    SELECT ${asJson(tableRules, restoredIn("setwise.table_rules"))} FROM setwise.table_rules r ORDER BY r.schema, r."table"),
  'policies', ARRAY(
    SELECT ${asJson(reviewPolicies, restoredIn("setwise.review_policies"))} FROM setwise.review_policies r
    WHERE r.table_oid IS NOT NULL ORDER BY r.schema, r."table"))`;

type Dated<Row> = Row & { namedAt: NamedAt };

type Names = Pick<Catalog, "epoch" | "nameChanges" | "earlyJournal" | "rules" | "policies">;

export interface UnsavedNames extends Pick<Names, "nameChanges" | "earlyJournal"> {
  /** Of the record that this follows; 0 where there was none. */
  revision: number;
  seen: Seen;
  /** Those that had no `namedAt`. */
  rules: Dated<NamingRow>[];
  policies: Dated<NamingRow>[];
}

/** The record of names, brought up to what is seen now. `unsaved` is null where it was up to date. */
export async function readNames(
  tx: Transaction,
  { record, rules, policies }: StoredNames,
  seen: Seen,
): Promise<{ names: Names; unsaved: UnsavedNames | null }> {
  const current = record?.restored === false && JSON.stringify(record.seen) === JSON.stringify(seen);
  const changes = record && !current ? compareNames(record.seen, seen, !record.restored) : [];
  const nameChanges = [...(record?.changes ?? []), ...(changes.length > 0 ? [changes] : [])];
  const epoch = FIRST_EPOCH + nameChanges.length;
  const earlyJournal = record ? record.earlyJournal : await readEarlyJournal(tx, seen);

  const last = record && { epoch: FIRST_EPOCH + record.changes.length, seen: record.seen };
  const dated = <Row extends NamingRow>(rows: Row[]): Dated<Row>[] =>
    rows.map((row) => ({ ...row, namedAt: row.namedAt ?? dateRow(row, rows, last, { epoch, seen }) }));
  const names = { epoch, nameChanges, earlyJournal, rules: dated(rules), policies: dated(policies) };
  const unsaved = {
    revision: record?.revision ?? 0,
    seen,
    nameChanges,
    earlyJournal,
    rules: names.rules.filter((_, at) => !rules[at]?.namedAt),
    policies: names.policies.filter((_, at) => !policies[at]?.namedAt),
  };
  return { names, unsaved: current && unsaved.rules.length + unsaved.policies.length === 0 ? null : unsaved };
}
