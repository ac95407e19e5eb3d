import { TOTAL } from "../cells/words";
import { isBlank, type Row } from "../read/source";
import { type ColumnLoad, tryCell } from "./column-load";

/**
 * Gives a function that takes each line in turn, before its amounts join its columns' sums. `sure`: the line adds up
 * those above. `likely`: it is named or laid out as such a line is.
 */
export function totalFinder(loadings: ColumnLoad[]): (row: Row, last: boolean) => "sure" | "likely" | null {
  const amounts = loadings.filter(({ sum }) => !Number.isNaN(sum));
  const first = loadings[0]?.index ?? 0;
  let lines = 0;
  let above: Row["cells"] = [];
  let subtotal = { sums: amounts.map(() => 0), lines: 0 };

  /** How many of the line's amounts are the sum of all above, or of those since the last subtotal. */
  const adding = (row: Row): number =>
    amounts.filter((loading, at) => {
      const cell = tryCell(loading, row);
      const value = typeof cell === "string" ? Number(cell) : 0;
      const sums = [loading.sum, loading.sum - (subtotal.sums[at] ?? 0)];
      return value !== 0 && sums.some((sum) => Math.abs(sum - value) <= 0.011 + Math.abs(sum) * 1e-9);
    }).length;

  const judge = (row: Row, last: boolean): "sure" | "likely" | null => {
    if (row.total === "declared") return "sure";
    const label = row.cells.find((cell) => !isBlank(cell)) ?? "";
    const named = label.length < 60 && !/^\d+$/.test(label) && TOTAL.test(label);
    const unnamed = isBlank(row.cells[first]);
    if (lines === 0) return null;
    if (row.total) return named || unnamed ? "sure" : "likely";
    if (!named) {
      // Small numbers add up by chance, so with no name it takes the last line, and every amount on it.
      const enough = last && amounts.length > 0 && (unnamed ? lines > 1 : lines > 2 && amounts.length > 1);
      return enough && adding(row) === amounts.length ? "likely" : null;
    }
    // Excel names a group's subtotal after it, as in "Tools Total". "Colgate Total" is a product.
    const rest = label.replace(TOTAL, "").trim();
    const alone = !/^[^(]*\p{L}/u.test(rest) || above.includes(rest);
    const gaps = loadings.some(({ index }) => isBlank(row.cells[index]));
    const sums = adding(row);
    if (sums > 0) return alone || (lines - subtotal.lines > 1 && (gaps || sums > 1)) ? "sure" : "likely";
    return alone && (gaps || last) ? "likely" : null;
  };

  return (row, last) => {
    const sign = judge(row, last);
    if (sign === "sure") subtotal = { sums: amounts.map(({ sum }) => sum), lines };
    else [lines, above] = [lines + 1, row.cells];
    return sign;
  };
}
