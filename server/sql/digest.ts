import type { Column, ColumnType } from "../catalog/types";
import { bracketed, cast, type Sql, sql } from "../kernel/fragment";
import type { Assignment, Change } from "./change";
import { assigned } from "./comparable";
import { keyOf, label, replaced } from "./planned";

/** A value's text as the journal holds it: in UTC, whichever zone the statement runs in. */
export function journalText(value: Sql, type: ColumnType, timeZone: string): Sql {
  if (!type.zoned || /^(Etc\/)?(UTC|GMT)$/i.test(timeZone)) return cast(value, "text");
  const inUtc = sql`setwise.text_in_utc(${value})`;
  if (type.name !== "timestamptz") return inUtc;
  const instant = bracketed(value);
  return sql`CASE WHEN ${instant} >= '0001-01-01 00:00+00' AND ${instant} < 'infinity' THEN (${instant} AT TIME ZONE 'UTC')::text || '+00' ELSE ${inUtc} END`;
}

/** A 64-bit hash of one row's texts. Their sum over many rows does not depend on the order. */
export function rowHash(texts: Sql[]): Sql {
  const elements = texts.map((text) => sql`${bracketed(text)} COLLATE "C"`);
  // An array's hash is linear in its elements, so without the outer hash two rows could swap values unnoticed.
  return sql`hashint8extended(0, hash_array_extended(ARRAY[${elements}]::text[], 0))`;
}

/** A digest of one row would let a secret be guessed, so none goes into it. */
export function fingerprints(change: Pick<Change, "unsettled">, column: Column): boolean {
  return column.audited && !column.masked && column.privileges.select && !change.unsettled?.has(column.name);
}

function settles(assignment: Assignment): boolean {
  return (
    assignment.steadiness === "constant" &&
    !assignment.incidental &&
    assignment.column.audited &&
    !assignment.column.masked
  );
}

/** Where a change's texts are to be read: each returns text. */
export interface Texts {
  key(column: Column): Sql;
  old(column: Column): Sql;
  new: (assignment: Assignment) => Sql;
}

/** The hash of a changed row: its key, the old values that are replaced, and the new ones that a preview can tell. */
export function changeHash(change: Change, texts: Texts): Sql {
  const incidental = new Set(change.assignments.filter((each) => each.incidental).map((each) => each.column));
  const counts = (column: Column): boolean => fingerprints(change, column);
  return rowHash([
    ...keyOf(change).filter(counts).map(texts.key),
    ...replaced(change)
      .filter((column) => counts(column) && !incidental.has(column))
      .map(texts.old),
    ...change.assignments.filter(settles).map(texts.new),
  ]);
}

/** The same over the columns of `plannedRows`. */
export function plannedHash(change: Change, news: "real" | "preview", timeZone: string): Sql {
  return changeHash(change, {
    key: (column) => journalText(label("key", column), column.type, timeZone),
    old: (column) => journalText(label("old", column), column.type, timeZone),
    new: ({ column, inPreview }) => {
      // A previewed value may be a NULL that stands for "not yet known", which a domain could refuse.
      const value = inPreview
        ? label(news === "real" ? "preview" : "new", column)
        : assigned(label("new", column), column);
      return journalText(value, column.type, timeZone);
    },
  });
}

/** The count and the digest of some rows, as one text. */
export function digestOf(hash: Sql, rows: Sql): Sql {
  return sql`(SELECT concat(count(*), ' ', coalesce(sum(${hash}), 0)) FROM ${rows})`;
}

/** What `digestOf` would give for all of their rows together. */
export function addDigests(digests: string[]): string {
  const total = (at: number): bigint => digests.reduce((sum, digest) => sum + BigInt(digest.split(" ")[at] ?? 0), 0n);
  return `${total(0)} ${total(1)}`;
}
