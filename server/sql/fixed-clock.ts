import { literal, type Sql } from "../kernel/fragment";
import type { Change } from "./change";

const TYPES = new Map([
  ["current_date", "date"],
  ["current_time", "timetz"],
  ["localtime", "time"],
  ["localtimestamp", "timestamp"],
]);

/** Quoted text comes first, so that it is passed over. */
const CLOCK =
  /'[^']*'|"[^"]*"|(?<![\p{L}\p{N}_$.])(?:(?:pg_catalog\.)?(now|transaction_timestamp|statement_timestamp)\(\)|(current_date|current_time(?:stamp)?|localtime(?:stamp)?)(?![\p{L}\p{N}_$])(\s*\(\d+\))?)/giu;

function atInstant(fragment: Sql, instant: string): Sql {
  const shifts: { at: number; by: number }[] = [];
  const text = fragment.text.replace(CLOCK, (whole, call?: string, word?: string, precision?: string, at = 0) => {
    if (!call && !word) return whole;
    const type = `${TYPES.get(word?.toLowerCase() ?? "") ?? "timestamptz"}${precision ?? ""}`;
    const fixed = `CAST(CAST(${literal(instant).text} AS timestamptz) AS ${type})`;
    shifts.push({ at, by: fixed.length - whole.length });
    return fixed;
  });
  const moved = (offset: number): number => shifts.reduce((sum, { at, by }) => sum + (at < offset ? by : 0), offset);
  return { text, spans: fragment.spans.map((span) => ({ ...span, start: moved(span.start), end: moved(span.end) })) };
}

/** The change with `now()` and its kin replaced by one instant, so that every batch reads the same clock. */
export function withFixedClock(change: Change, instant: string): Change {
  const fix = (fragment: Sql): Sql => atInstant(fragment, instant);
  return {
    ...change,
    with: change.with && fix(change.with),
    joins: change.joins.map(fix),
    batchJoins: change.batchJoins?.map(fix),
    using: change.using.map(fix),
    where: fix(change.where),
    recheck: change.recheck && fix(change.recheck),
    conditions: change.conditions?.map((condition) => ({ ...condition, sql: fix(condition.sql) })),
    assignments: change.assignments.map((assignment) => {
      if (assignment.isDefault && assignment.steadiness === "volatile") return assignment;
      const value = fix(assignment.value);
      return {
        ...assignment,
        value,
        isDefault: assignment.isDefault && value.text === assignment.value.text,
        inPreview: assignment.inPreview && fix(assignment.inPreview),
        differs: assignment.differs && fix(assignment.differs),
      };
    }),
  };
}
