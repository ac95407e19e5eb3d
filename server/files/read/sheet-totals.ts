import type { SheetTable } from "./sheet-facts";
import { columnIndex } from "./sheet-values";
import { isBlank, type Row } from "./source";
import type { Attributes } from "./xml";

/** A line or a column in a reference. Without a `$` it counts from the formula's own, and so moves in a copy. */
type Place = [at: number, fixed: boolean];

interface Sum {
  /** The formula without its references. */
  shape: string;
  ranges: { top: Place; bottom: Place; left: Place; right: Place }[];
  /** As in `Prices[net]`, where the table's name may be left out. */
  named: { table: string; column: string }[];
}

/** The lines of its own column that a cell adds up. */
interface Span {
  shape: string;
  top: number;
  bottom: number;
}

const LONGEST_FORMULA = 1000;
const AGGREGATE = /\b(?:SUM|SUBTOTAL|AGGREGATE|AVERAGE|MEDIAN|MIN|MAX|COUNT)(?:A|IFS?|PRODUCT)?\(/i;
const ADDITION = /^[=+]*\$?[A-Z]+\$?\d+(?:\s*\+\s*\$?[A-Z]+\$?\d+)+$/i;
/** `MAX(A$2:A8)+1` numbers a line. */
const COUNTER = /\)\s*\+\s*1\b|^=?1\s*\+/;
const REFERENCE = /(?<![\w!:$.])(\$?)([A-Z]{1,3})(\$?)(\d+)(?::(\$?)([A-Z]{1,3})(\$?)(\d+))?(?![\w(!])/gi;
const NAMED = /(?<![^\s(,=+*/-])([\p{L}\p{N}_.]*)\[(?:\[#Data\],\s*)?\[?((?:'.|[^[\]'])+)\]/giu;

function parseSum(written: string, line: number, column: number): Sum | undefined {
  if (written.length > LONGEST_FORMULA || !(AGGREGATE.test(written) || ADDITION.test(written))) return undefined;
  if (COUNTER.test(written)) return undefined;
  const formula = written.replace(/"[^"]*"/g, "");
  const place = (at: number, sign: string | undefined, own: number): Place => (sign ? [at, true] : [at - own, false]);
  const ranges = [...formula.matchAll(REFERENCE)].map(
    ([, a, left = "", b, top, c = a, right = left, d = b, bottom]) => ({
      top: place(Number(top), b, line),
      bottom: place(Number(bottom ?? top), d, line),
      left: place(columnIndex(left), a, column),
      right: place(columnIndex(right), c, column),
    }),
  );
  const named = [...formula.toLowerCase().matchAll(NAMED)].map(([, table = "", name = ""]) => ({
    table,
    column: name.replace(/'(.)/g, "$1"),
  }));
  // SUM(B4) is a copy of one cell, and SUM(B4:B4) the total of one line.
  if (ranges.length === 1 && named.length === 0 && !formula.includes(":")) return undefined;
  return { shape: formula.replace(REFERENCE, ""), ranges, named };
}

function ownSpan({ shape, ranges }: Sum, line: number, column: number): Span | undefined {
  const at = ([place, fixed]: Place, own: number): number => (fixed ? place : own + place);
  let span: Span | undefined;
  for (const range of ranges) {
    const [top, bottom] = [at(range.top, line), at(range.bottom, line)];
    const own = at(range.left, column) <= column && column <= at(range.right, column);
    // It takes something from its own line, as a balance does, or one cell of another column.
    if ((top <= line && line <= bottom) || (!own && !shape.includes("("))) return undefined;
    if (own) span = { shape, top: Math.min(top, span?.top ?? top), bottom: Math.max(bottom, span?.bottom ?? bottom) };
  }
  return span;
}

/** A running total or a moving average: the formula of the line above, moved on by one. */
function continues(above: Span | undefined, span: Span): boolean {
  if (above?.shape !== span.shape) return false;
  const [top, bottom] = [span.top - above.top, span.bottom - above.bottom];
  return top >= 0 && bottom >= 0 && Math.max(top, bottom) === 1;
}

export interface TotalsFinder {
  formula(row: Row, column: number, text: string, attributes: Attributes): void;
  /** Sets the row's `total`. The next row may take it back, if it shows that the two are part of a series. */
  end(row: Row): void;
}

export function totalsFinder(tables: SheetTable[]): TotalsFinder {
  const declared = new Map(tables.filter(({ totals }) => totals > 0).map((table) => [table.bottom, table]));
  const byName = new Map(tables.map((table) => [table.name, table]));
  const shared = new Map<string | undefined, Sum>();
  let above: { row: Row; spans: Map<number, Span> } | undefined;
  let spans = new Map<number, Span>();
  let named = false;
  return {
    formula({ line }, column, text, { t, si }) {
      const sum = text ? parseSum(text, line, column) : t === "shared" ? shared.get(si) : undefined;
      if (text && t === "shared") {
        if (shared.size > 20_000) shared.clear();
        if (sum) shared.set(si, sum);
        else shared.delete(si);
      }
      if (!sum) return;
      const span = ownSpan(sum, line, column);
      if (span) spans.set(column, span);
      named ||= sum.named.some((name) => {
        const table = name.table ? byName.get(name.table) : declared.get(line);
        return !!table && line > table.bottom - table.totals && table.columns[column - table.left] === name.column;
      });
    },
    end(row) {
      const table = declared.get(row.line);
      // The totals of a small table may stand beside a line of a longer one.
      const alone = table && row.cells.every((cell, at) => isBlank(cell) || (at >= table.left && at <= table.right));
      if (alone) row.total = "declared";
      else if (named) row.total = "formula";
      named = false;
      if (spans.size === 0) return;
      const before = above?.row.line === row.line - 1 ? above : undefined;
      const series = [...spans].filter(([column, span]) => continues(before?.spans.get(column), span)).length;
      if (series < spans.size) row.total ??= "formula";
      if (before?.row.total === "formula" && series === before.spans.size) before.row.total = undefined;
      [above, spans] = [{ row, spans }, new Map()];
    },
  };
}
