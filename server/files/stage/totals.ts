import { inDigits, TOTAL } from "../cells/words";
import { filled } from "../read/header";
import { isBlank, type Row } from "../read/source";
import { type ColumnLoad, tryCell } from "./column-load";

/** `total`: it adds up the lines above. `likeTotal`: it is named or laid out so. `note`: it is a sentence on its own. */
export type TotalSign = "total" | "likeTotal" | "note";

/** Gives a function that takes each line in turn, before its amounts join its columns' sums. */
export function totalFinder(loadings: ColumnLoad[]): (row: Row, last: boolean) => TotalSign | null {
  const amounts = loadings.filter(({ sum }) => !Number.isNaN(sum));
  const [first = 0, second] = loadings.map(({ index }) => index);
  let lines = 0;
  let above: Row["cells"] = [];
  let subtotal = { sums: amounts.map(() => 0), lines: 0 };

  /** How many amounts the line has, and how many are the sum of all above, or of those since the last subtotal. */
  const adding = (row: Row): { given: number; sums: number } => {
    const adds = amounts.flatMap((loading, at) => {
      const cell = tryCell(loading, row);
      const value = typeof cell === "string" ? Number(cell) : 0;
      const sums = [loading.sum, loading.sum - (subtotal.sums[at] ?? 0)];
      return value === 0 ? [] : sums.some((sum) => Math.abs(sum - value) <= 0.005 + Math.abs(sum) * 1e-12);
    });
    return { given: adds.length, sums: adds.filter(Boolean).length };
  };

  /** "Total" is also a company, and small numbers add up by chance, so it takes more than both to leave a line out. */
  const named = (row: Row, label: string, last: boolean): TotalSign | null => {
    // Excel names a group's subtotal after it, as in "Tools Total". "Colgate Total" is a product.
    const rest = label.replace(TOTAL, "").trim();
    const alone = !/^[^(]*\p{L}/u.test(rest) || above.includes(rest);
    const gaps = loadings.some(({ index }) => isBlank(row.cells[index]) && !isBlank(above[index]));
    const { given, sums } = adding(row);
    const [all, several] = [sums > 0 && sums === given, lines - subtotal.lines > 1];
    if (all && ((alone && gaps) || (several && (gaps || sums > 1)))) return "total";
    if (alone && last && sums > 0 && lines > 1) return "total";
    return all || (alone && (gaps || last || (lines === 0 && given > 0))) ? "likeTotal" : null;
  };

  const isNote = ({ cells }: Row): boolean =>
    /\p{L}\S* +\S/u.test(cells[first]?.slice(0, 200) ?? "") &&
    /^\S+$/.test(above[first] ?? "") &&
    filled({ cells }) === 1 &&
    filled({ cells: above }) > 1;

  const judge = (row: Row, last: boolean): TotalSign | null => {
    if (row.total === "declared") return "total";
    const label = row.cells.find((cell) => !isBlank(cell)) ?? "";
    const isNamed = label.length < 60 && !inDigits(label) && TOTAL.test(label);
    const unnamed = label !== row.cells[first] && isBlank(row.cells[first]) && !isBlank(above[first]);
    if (row.total) return isNamed || unnamed ? "total" : "likeTotal";
    if (isNamed) return named(row, label, last);
    if (second !== undefined && isBlank(row.cells[second]) && loadings[0]?.identifies && isNote(row)) return "note";
    if (!last || lines < 2) return null;
    const { given, sums } = adding(row);
    const hinted = unnamed || row.cells.some((cell) => !!cell && cell.length < 60 && TOTAL.test(cell));
    return sums > 0 && sums === given && (hinted || (lines > 2 && sums > 1)) ? "likeTotal" : null;
  };

  return (row, last) => {
    const sign = judge(row, last);
    if (sign === "total") subtotal = { sums: amounts.map(({ sum }) => sum), lines };
    else if (sign !== "note") {
      lines++;
      above = row.cells;
    }
    return sign;
  };
}
