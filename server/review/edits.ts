import { diffLines } from "diff";
import type { Revision } from "../db/schema/review";
import { counted } from "../kernel/counted";
import { totalRows } from "../policy/judge";

/** How a revision differs from the one before. */
export interface Edits {
  fields: { label: string; was: string; now: string }[];
  /** Stretches of the SQL, where that differs. */
  sql: { side: "same" | "removed" | "added"; text: string }[];
  /** The work is the same, but not the rows or their values. */
  rowsMoved: boolean;
}

const FIELDS: Record<string, (revision: Revision) => string> = {
  Change: ({ summary }) => summary,
  Rows: ({ outline }) => counted(totalRows(outline.footprint), "row"),
  "Approval covers": ({ options: { guard } }) =>
    guard?.atMost === undefined ? "exactly these rows" : `at most ${counted(guard.atMost, "row")}`,
  Runs: ({ options: { batching } }) =>
    batching ? `in batches of ${counted(batching.size, "row")}` : "in one transaction",
  Reason: ({ reason }) => reason,
  Ticket: ({ ticket }) => ticket ?? "none",
};

function sqlEdits(was: string, now: string): Edits["sql"] {
  if (was === now) return [];
  const whole = [
    { value: was, removed: true, added: false },
    { value: now, removed: false, added: true },
  ];
  return (diffLines(was, now, { maxEditLength: 500 }) ?? whole).map(({ value, added, removed }) => ({
    side: added ? "added" : removed ? "removed" : "same",
    text: value.replace(/\n$/, ""),
  }));
}

export function findEdits(was: Revision, now: Revision): Edits {
  const text = ({ outline }: Revision): string => outline.steps.map((step) => `${step.sql}\n`).join("\n");
  const sql = sqlEdits(text(was), text(now));
  return {
    fields: Object.entries(FIELDS)
      .map(([label, read]) => ({ label, was: read(was), now: read(now) }))
      .filter((field) => field.was !== field.now),
    sql,
    rowsMoved: sql.length === 0 && was.outline.fingerprint !== now.outline.fingerprint,
  };
}
