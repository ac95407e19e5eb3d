import type { Consequence } from "../../db/types/review";
import type { Notice, OtherWrite } from "../../db/types/run";
import type { Diff, DiffColumn, DiffRow } from "../../diffs/types";
import type { Conflicts, DifferenceKind, Preview, StepPreview } from "../../engine/types";
import { counted } from "../../kernel/counted";
import { describeWork } from "../../plan/describe/describe";
import type { Cell, TableName } from "../../plan/types";
import type { Work } from "../../plan/work";
import type { Verdict } from "../../policy/judge";
import { aligned, clipped } from "./output";

const COLUMNS_SHOWN = 6;
const SQL_SHOWN = 4000;
const DONE_TO = { insert: "inserted", update: "updated", delete: "deleted" };
const EFFECTS = {
  delete: "deleted with them",
  "delete-first": "deleted first",
  "set-null": "set to NULL",
  "set-default": "set to the default",
  follow: "follow the new key",
  block: "block it",
};

export function tableText({ schema, name }: TableName): string {
  return schema === "public" ? name : `${schema}.${name}`;
}

/** NULL, the empty string and text that only looks like either stay apart. */
function cellText(cell: Cell | undefined, column?: DiffColumn): string {
  if (column?.withheld) return `(${column.withheld.replace("-", " ")})`;
  if (cell === undefined) return "-";
  if (cell === null) return "NULL";
  return /^$|^\s|\s$|^(NULL|-)$/.test(cell) ? `'${clipped(cell, 38)}'` : clipped(cell, 40);
}

function changeText({ before, after }: DiffRow, column: DiffColumn, index: number): string {
  if (!before || !after || before[index] === after[index]) return cellText((after ?? before)?.[index], column);
  return `${cellText(before[index], column)} → ${cellText(after[index], column)}`;
}

function tableLines(heading: string, rows: string[][], total: number): string[] {
  const more = total - (rows.length - 1);
  const lines =
    rows.length > 1 ? [...aligned(rows), ...(more > 0 ? [`… and ${more.toLocaleString("en")} more`] : [])] : [];
  return ["", heading, ...lines.map((line) => `  ${line}`)];
}

function diffLines(diff: Diff): string[] {
  const key = diff.action === "update" ? diff.key : [];
  const columns = diff.action === "update" ? diff.columns : diff.columns.slice(0, COLUMNS_SHOWN);
  const rows = diff.rows.map((row) => [
    ...key.map((column, index) => cellText(row.key[index], column)),
    ...columns.map((column, index) => changeText(row, column, index)),
  ]);
  const heading = `${tableText(diff.table)}: ${counted(diff.total, "row")} ${DONE_TO[diff.action]}${diff.cause === "step" ? "" : ` (${diff.cause})`}`;
  return tableLines(heading, [[...key, ...columns].map((column) => clipped(column.name, 40)), ...rows], diff.total);
}

function conflictLines({ table, total, key, columns, rows }: Conflicts): string[] {
  const lines = rows.map((row) => [
    row.key.map((cell, index) => cellText(cell, key[index])).join(", "),
    row.kind.replace("-", " "),
    columns
      .flatMap((column, index) => {
        const [before, left, now] = [row.before, row.left, row.now].map((side) => cellText(side?.[index], column));
        return row.left && row.now && row.left[index] !== row.now[index]
          ? [`${column.name}: ${before} → ${left} → ${now}`]
          : [];
      })
      .join("; "),
  ]);
  const header = [key.map((column) => column.name).join(", "), "conflict", "before → left by the run → now"];
  return tableLines(`${tableText(table)}: ${counted(total, "row")} in conflict`, [header, ...lines], total);
}

function differenceLines({ table, total, key, columns, rows }: Conflicts<DifferenceKind>): string[] {
  const lines = rows.map(({ kind, key: cells, before, now }) => [
    cells.map((cell, index) => cellText(cell, key[index])).join(", "),
    before && now
      ? columns
          .flatMap((column, at) =>
            before[at] === now[at]
              ? []
              : `${column.name}: ${cellText(now[at], column)}, not ${cellText(before[at], column)}`,
          )
          .join("; ")
      : `the row ${kind === "stays" ? "stays" : "is kept out"}`,
  ]);
  const header = [key.map((column) => column.name).join(", "), "after the undo"];
  return tableLines(`${tableText(table)}: ${counted(total, "row")} would not be as before`, [header, ...lines], total);
}

function consequenceLines(branches: Consequence[], indent = "  "): string[] {
  return branches.flatMap((branch) => [
    `${indent}${tableText(branch.table)}: ${counted(branch.rows, "row")} ${EFFECTS[branch.effect]} (${branch.foreignKey})`,
    ...consequenceLines(branch.children, `${indent}  `),
  ]);
}

function stepLines(step: StepPreview): string[] {
  const sql = step.sql.length > SQL_SHOWN ? `${step.sql.slice(0, SQL_SHOWN)}\n… (--json has all of it)` : step.sql;
  return [
    "",
    ...sql.split("\n").map((line) => `    ${line}`),
    ...step.diffs.filter((diff) => diff.total > 0).flatMap(diffLines),
    ...step.conflicts.filter((conflicts) => conflicts.total > 0).flatMap(conflictLines),
    ...step.differences.flatMap(differenceLines),
    ...(step.consequences.length > 0 ? ["", "Through foreign keys:", ...consequenceLines(step.consequences)] : []),
  ];
}

export function noticeLines(notices: Notice[], writes: OtherWrite[]): string[] {
  return [
    ...notices.map(
      ({ level, message }) => `${{ info: "Note", warning: "Warning", blocker: "It cannot run" }[level]}: ${message}`,
    ),
    ...writes.map(({ table, inserted, updated, deleted }) =>
      inserted + updated + deleted > 0
        ? `Triggers also write to ${tableText(table)}: ${inserted} inserted, ${updated} updated, ${deleted} deleted.`
        : `Triggers also write to ${tableText(table)}. Its rows could not be counted.`,
    ),
  ];
}

export function verdictText({ review, overCap, reasons }: Verdict): string | null {
  if (overCap) return `Policy does not allow this change. ${reasons.join(" ")}`;
  return review ? `This change needs review, so ask for it in the console. ${reasons.join(" ")}` : null;
}

export function previewText(work: Work, preview: Preview): string {
  const { steps, violation } = preview;
  const heading = (step: StepPreview, index: number): string[] =>
    steps.length > 1
      ? [
          "",
          `Step ${index + 1}: ${step.matched.toLocaleString("en")} matched, ${step.changed.toLocaleString("en")} to change`,
        ]
      : [];
  return [
    clipped(describeWork(work), 600),
    ...steps.flatMap((step, index) => [...heading(step, index), ...stepLines(step)]),
    ...(violation?.examples ? ["", "Rows at fault:", ...diffLines(violation.examples).slice(2)] : []),
    "",
    ...noticeLines(preview.notices, preview.otherWrites),
    `${counted(preview.matched, "row")} matched; ${preview.changed.toLocaleString("en")} will change.${preview.rehearsed ? " This was rehearsed and rolled back." : ""}`,
    `Fingerprint: ${preview.fingerprint}`,
  ].join("\n");
}
