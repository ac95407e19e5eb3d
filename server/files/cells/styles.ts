import type { ReadOptions } from "../../plan/import-options";
import type { Evidence } from "./reader";

export interface Styled {
  option?: "decimal" | "dates";
  evidence: Evidence;
}

const STYLES = { decimal: ["point", "comma"], dates: ["day-first", "month-first"] };

function seen({ option, evidence }: Styled): string[] {
  const votes = (style: string): number => evidence.votes.get(style) ?? 0;
  return (option ? STYLES[option] : []).filter(votes).sort((a, b) => votes(b) - votes(a));
}

/**
 * Each column's style: the one that is given, else that of most of its cells, else the one on which the file's other
 * columns agree, else what convention leaves no doubt about. Undefined where nothing tells.
 */
export function judgeStyles(columns: Styled[], read: ReadOptions): (string | undefined)[] {
  return columns.map((column) => {
    const { option, evidence } = column;
    if (!option) return undefined;
    const own = read[option] ?? seen(column)[0];
    if (own || !evidence.doubt) return own;
    // Where commas separate the cells, a bare 1.234 is what every program writes for a fraction.
    if (option === "decimal" && read.separator === "," && /^-?\d+\.\d+$/.test(evidence.doubt.text)) return "point";
    const others = new Set(columns.filter((other) => other.option === option).flatMap(seen));
    if (others.size === 1) return [...others][0];
    const whole = STYLES.decimal.filter((style) => evidence.votes.has(`whole-${style}`));
    if (whole.length === 1) return whole[0];
    // No country writes the month first with dots.
    return evidence.votes.has("dotted") && evidence.doubt.text.includes(".") ? "day-first" : undefined;
  });
}

/** Whether cells that were read in one style would come out otherwise in another. */
export function readsOtherwise(column: Styled, used: string | undefined, judged: string | undefined): boolean {
  if (used === judged) return false;
  return column.evidence.doubt !== null || seen(column).some((style) => style !== judged || used !== undefined);
}
