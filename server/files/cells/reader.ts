import type { CellKind } from "../read/source";

/** Why a cell cannot be read. The words never hold the cell, since its column may be masked. */
export interface Fault {
  fault: string;
}

/** What a column's cells say about the style that they are written in. */
export interface Evidence {
  /** For each style, the cells that can only be read in it. */
  votes: Map<string, number>;
  /** The first cell whose value depends on the style. */
  doubt: { line: number; text: string } | null;
}

export type Remark = "guarded" | "short-year" | "clock-change" | "exponent";

export interface CellContext {
  /** How to read a cell that could be read in several styles. */
  style: string | undefined;
  line: number;
  evidence: Evidence;
  /** What the operator should be told, each with the first line that gave cause. */
  remarks: Map<Remark, number>;
}

/** Turns a cell that is not blank into text that PostgreSQL reads as the column's type. */
export type CellReader = (text: string, kind: CellKind | undefined, context: CellContext) => string | Fault;

export function vote(context: CellContext, style: string): void {
  context.evidence.votes.set(style, (context.evidence.votes.get(style) ?? 0) + 1);
}

export function doubt(context: CellContext, text: string): void {
  context.evidence.doubt ??= { line: context.line, text };
}

export function remark(context: CellContext, what: Remark): void {
  if (!context.remarks.has(what)) context.remarks.set(what, context.line);
}

export const ROUNDED_BY_EXCEL: Fault = {
  fault: "has lost digits: Excel has rounded it. Format the column as text and enter the value again",
};

/** Excel keeps 15 digits, and writes zeros for the rest. */
export function isRounded(text: string, kind: CellKind | undefined): boolean {
  return kind === "number" && /^-?(?:\d{15}0+|\d(?:\.\d+)?E\+\d+)$/.test(text);
}
