import type { ColumnAnswers } from "../../plan/import-options";
import type { CellKind, CellNote } from "../read/source";
import { CONCERNS, type Concern } from "./concerns";

/** Why a cell cannot be read. The words never hold the cell, since its column may be masked. */
export interface Fault {
  fault: string;
}

/** A cell that says NULL outright, as against an empty one, whose meaning is the step's `blank`. */
export const NO_VALUE = Symbol("NULL");

/** Null for an empty cell. */
export type Reading = string | Fault | typeof NO_VALUE | null;

/** What a column's cells say about the style that they are written in. */
export interface Evidence {
  /** For each style, the cells that can only be read in it. */
  votes: Map<string, number>;
  /** The first cell whose value depends on the style. */
  doubt: { line: number; text: string } | null;
}

export type Remark =
  "guarded" | "short-year" | "clock-change" | "exponent" | "letters-lost" | "merged-across" | "bare-cents";

/** Why the cell in hand is worth showing. */
export type Sign = Concern | "style" | `currency ${string}` | `list ${string}`;

export interface CellContext {
  /** How to read a cell that could be read in several styles. */
  style: string | undefined;
  answers: ColumnAnswers;
  line: number;
  /** Of the cell in hand. */
  note: CellNote | undefined;
  signs: Sign[];
  evidence: Evidence;
  /** What the operator should be told, each with the first line that gave cause. */
  remarks: Map<Remark, number>;
}

export function cellContext(style: string | undefined, answers: ColumnAnswers): CellContext {
  const evidence = { votes: new Map(), doubt: null };
  return { style, answers, line: 0, note: undefined, signs: [], evidence, remarks: new Map() };
}

/** Turns a cell that is not blank into text that PostgreSQL reads as the column's type. */
export type CellReader<T = string | Fault> = (text: string, kind: CellKind | undefined, context: CellContext) => T;

export function vote(context: CellContext, style: string): void {
  context.evidence.votes.set(style, (context.evidence.votes.get(style) ?? 0) + 1);
}

export function doubt(context: CellContext, text: string): void {
  context.evidence.doubt ??= { line: context.line, text };
  context.signs.push("style");
}

/** Notes that the cell raises a question, and gives the step's answer, or else the one that is taken meanwhile. */
export function ask(context: CellContext, concern: Concern): string | undefined {
  const { option, value } = CONCERNS[concern];
  context.signs.push(concern);
  return context.answers[option] ?? value;
}

export function remark(context: CellContext, what: Remark): void {
  if (!context.remarks.has(what)) context.remarks.set(what, context.line);
}

export const ROUNDED_BY_EXCEL: Fault = {
  fault: "has lost digits: a spreadsheet has rounded it. Format the column as text and enter the value again",
};

/** Excel keeps 15 digits, and writes zeros for the rest. */
export function isRounded(text: string, kind: CellKind | undefined): boolean {
  return kind === "number" && /^-?(?:\d{15}0+|\d(?:\.\d+)?E\+\d+)$/.test(text);
}

/** A CSV does not say which cells were numbers, so there only the whole column can show that rounding. */
export function countLongId(context: CellContext, text: string): void {
  if (text.length < 16 || !/^\d+$/.test(text)) return;
  if (/[1-9]/.test(text.slice(15))) vote(context, "long-id");
  else for (let zeros = Math.min(text.length - 15, 3); zeros > 0; zeros--) vote(context, "zero-filled");
}
