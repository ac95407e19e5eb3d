import { seemsToWrite } from "../../catalog/lookup";
import type { Trigger } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import { tableNow } from "../../journal/current-tables";
import { cast, sql } from "../../kernel/fragment";
import { label } from "../../sql/planned";
import type { PutBack } from "../program";
import { journalOf, recorded, type Source, type UndoContext } from "./source";
import { isLeftAsWritten } from "./tallies";

/** A trigger that may write one of the run's tables when the transaction commits. */
export async function deferredWriter(
  tx: Transaction,
  { catalog, sections }: UndoContext,
): Promise<Trigger | undefined> {
  const tables = [...new Set(sections.flatMap((section) => tableNow(catalog, section) ?? []))];
  const writers = tables
    .flatMap(({ triggers }) => triggers)
    .filter((trigger) => trigger.opaque || tables.some((table) => seemsToWrite(trigger, table)));
  if (writers.length === 0) return undefined;
  const deferred = await tx.rows(sql`
    SELECT tgname FROM pg_catalog.pg_trigger
    WHERE tginitdeferred AND NOT tgisinternal AND coalesce(pg_partition_root(tgrelid)::oid, tgrelid) IN (${tables.map(({ oid }) => sql`${oid}`)})`);
  return writers.find((trigger) => deferred.some(([name]) => name === trigger.name));
}

/** The values that a source puts back, of those that another row's trigger could alter. */
export function putBackBy(source: Source): PutBack[] {
  const { table, key, fields, first } = source;
  const columns = fields
    .map(({ column }) => column)
    .filter((column) => !key.includes(column) && isLeftAsWritten(table, column));
  const sameKey = key.length > 0 && key.map(({ name }) => name).join() === table.key.join();
  if (first.action === "insert" || !sameKey || columns.length === 0) return [];
  const keys = key.map(
    (column, at) => sql`${cast(recorded(source, "key", at), column.type.base)} AS ${label("key", column)}`,
  );
  return [{ table, columns, keys: sql`SELECT ${keys} FROM ${journalOf(source)}` }];
}
