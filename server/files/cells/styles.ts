import type { Evidence } from "./reader";

export interface Styled {
  option?: "decimal" | "dates";
  /** By the step. */
  given: string | undefined;
  evidence: Evidence;
  /** It keeps fewer than three decimals, so `1.299` is an odd thing to give it as a fraction. */
  narrow: boolean;
}

export interface Style {
  value: string;
  /** Nothing in the file speaks against it. */
  sure: boolean;
}

/** What the file as a whole suggests about its decimal mark. */
export interface Habits {
  /** Commas separate its cells, or it is JSON: there a bare 1.234 is what every program writes for a fraction. */
  points: boolean;
  /** A column that is not used has decimal commas. */
  commas: boolean;
}

const STYLES = { decimal: ["point", "comma"], dates: ["day-first", "month-first"] };

function seen({ option, evidence }: Styled): string[] {
  const votes = (style: string): number => evidence.votes.get(style) ?? 0;
  return (option ? STYLES[option] : []).filter(votes).sort((a, b) => votes(b) - votes(a));
}

/**
 * Each column's style: the one that is given, else that of most of its cells, else the one on which the file's other
 * columns agree, else what convention suggests. Undefined where nothing tells.
 */
export function judgeStyles(columns: Styled[], habits: Habits): (Style | undefined)[] {
  return columns.map((column) => {
    const { option, evidence, narrow } = column;
    const own = column.given ?? seen(column)[0];
    if (!option || own || !evidence.doubt) return option && own ? { value: own, sure: true } : undefined;
    const others = new Set(columns.filter((other) => other.option === option).flatMap(seen));
    const [other] = others;
    const bare = option === "decimal" && habits.points && /^-?\d+\.\d+$/.test(evidence.doubt.text);
    if (other && others.size === 1) return { value: other, sure: !bare || other === "point" || narrow };
    if (bare && habits.commas && narrow) return undefined;
    if (bare) return { value: "point", sure: others.size === 0 && !habits.commas && !narrow };
    const [whole, rival] = STYLES.decimal.filter((style) => evidence.votes.has(`whole-${style}`));
    if (whole && !rival) return { value: whole, sure: true };
    // No country writes the month first with dots.
    return evidence.votes.has("dotted") && evidence.doubt.text.includes(".")
      ? { value: "day-first", sure: true }
      : undefined;
  });
}

/** Whether cells that were read in one style would come out otherwise in another. */
export function readsOtherwise(column: Styled, used: string | undefined, judged: string | undefined): boolean {
  if (used === judged) return false;
  return column.evidence.doubt !== null || seen(column).some((style) => style !== judged || used !== undefined);
}
