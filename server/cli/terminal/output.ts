import type { Problem } from "../../kernel/refusal";
import { pathLabel } from "../../plan/walk";

/** What a verb has to say, in both forms. One that has written its own output gives neither. */
export interface VerbOutput {
  json?: { error?: Problem; [field: string]: unknown };
  text?: string;
  /** Exit with 1. */
  failed?: boolean;
}

/** A row's text must not be able to steer the terminal, or to hide what stands beside it. */
function escapeControls(text: string): string {
  return text.replace(
    /(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** For people, beside the answer: it goes to standard error. */
export function printNote(text: string): void {
  process.stderr.write(`${escapeControls(text)}\n`);
}

export function printOutput(answer: VerbOutput, json: boolean): void {
  const text = json ? answer.json && JSON.stringify(answer.json) : answer.text && escapeControls(answer.text);
  if (text) process.stdout.write(`${text}\n`);
}

export function describeProblem({ message, path, detail }: Problem): string {
  const place = path?.length ? pathLabel(path) : "";
  return [
    message,
    place && !message.includes(place) && `At: ${place}`,
    detail && !message.includes(detail) && `PostgreSQL: ${detail}`,
  ]
    .filter(Boolean)
    .join("\n  ");
}

export function printProblem(problem: Problem, json: boolean): void {
  if (json) printOutput({ json: { error: problem } }, true);
  else printNote(`error: ${describeProblem(problem)}`);
}

/** Resolves when standard output has taken it, so that an export of any size needs no more memory. */
export function writeOut(text: string): Promise<void> {
  return new Promise((resolve) => process.stdout.write(text, (error) => (error ? process.exit(1) : resolve())));
}

/** On one line, and no longer than `width`. */
export function clipped(text: string, width: number): string {
  const characters = [
    ...escapeControls(
      text
        .slice(0, width * 2 + 2)
        .replaceAll("\n", "\\n")
        .replaceAll("\t", "\\t"),
    ),
  ];
  return characters.length > width ? `${characters.slice(0, width - 1).join("")}…` : characters.join("");
}

/** Lines with their columns aligned. */
export function aligned(rows: string[][]): string[] {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}
