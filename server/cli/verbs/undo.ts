import type { Caller } from "../../auth/caller";
import { findRun } from "../../journal/find-run";
import { Refusal } from "../../kernel/refusal";
import type { UndoWork } from "../../plan/work";
import { type GlobalOptions, withCaller } from "../connect/chosen-database";
import type { VerbOutput } from "../terminal/output";
import { tableText } from "../terminal/preview-text";
import { previewAnswer } from "./preview";
import { confirmAndRun, type RunFlags } from "./run";

interface UndoFlags extends GlobalOptions, RunFlags {
  onConflict: UndoWork["onConflict"];
  row?: string[][];
  table?: string;
  column?: string[];
  acceptDifferences?: boolean;
  preview?: boolean;
}

async function chosenRows(caller: Caller, id: number, { row, table }: UndoFlags): Promise<UndoWork["rows"]> {
  if (!row && table)
    throw new Refusal("invalid-request", "--table only says where the rows of --row are. Name the rows too.");
  if (!row) return undefined;
  const run = await findRun(caller.database, id);
  const all = [...run.tables, ...(table ? run.footprint.map((entry) => entry.table) : [])];
  const fitting = all.filter((each) => !table || table === each.name || table === `${each.schema}.${each.name}`);
  const [first] = fitting;
  if (!first || fitting.some((each) => tableText(each) !== tableText(first))) {
    const choices = [...new Set(all.map((each) => `${each.schema}.${each.name}`))].join(", ");
    throw new Refusal("unknown-table", `Say with --table which of run ${id}'s tables the rows are in: ${choices}.`);
  }
  return row.map((key) => ({ schema: first.schema, table: first.name, key }));
}

export function undoVerb(id: number, flags: UndoFlags): Promise<VerbOutput> {
  return withCaller(flags, async (caller) => {
    const rows = await chosenRows(caller, id, flags);
    const { onConflict, column: columns, acceptDifferences } = flags;
    const work: UndoWork = { kind: "undo", run: id, onConflict, rows, columns, acceptDifferences };
    return flags.preview ? previewAnswer(caller, work) : confirmAndRun(caller, work, flags);
  });
}
