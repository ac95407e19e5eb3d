import type { ColumnType } from "../../catalog/types";
import { dateTypeIn } from "../../plan/dates/within";
import { dateReader, innerDatesReader } from "./date";
import { listReader } from "./list";
import { numberReader } from "./number";
import { type CellReader, countLongId, isRounded, ROUNDED_BY_EXCEL, remark } from "./reader";
import { BOOLEANS } from "./words";

export interface TypeReader {
  read: CellReader;
  /** The type of its column in the staging table. */
  type: string;
  /** Spaces count, and the empty string is a value. */
  textual: boolean;
  /** The reading option that settles its style. */
  option?: "decimal" | "dates";
}

const folded = (text: string): string => text.normalize("NFKC").toLowerCase();
const loose = (text: string): string =>
  folded(text)
    .replace(/[\s_-]+/g, " ")
    .trim();

function enumReader(labels: string[]): CellReader {
  const exact = new Set(labels);
  const listed = labels.length > 12 ? `${labels.slice(0, 12).join(", ")}, …` : labels.join(", ");
  return (cell) => {
    if (exact.has(cell)) return cell;
    const [label, other] = labels.filter((each) => loose(each) === loose(cell));
    if (label !== undefined && other === undefined) return label;
    return { fault: other === undefined ? `is not one of: ${listed}` : `could be "${label}" or "${other}"` };
  };
}

/** As spreadsheets and programs write a long number: `8.9441E+18`, `8,9441E+018`, `8.9441e18`. `12E34` may be a code. */
function hasExponent(cell: string): boolean {
  if (!/^\d[.,eE]/.test(cell)) return false;
  const [, fraction, plus, exponent] = /^\d([.,]\d{1,17})?e(\+?)(\d{1,4})$/i.exec(cell) ?? [];
  return plus ? Number(exponent) >= 5 : !!fraction && Number(exponent) >= 7;
}

export function lengthLimit(type: ColumnType | null): number {
  const limited = type && (type.name === "varchar" || type.name === "bpchar") && type.modifier >= 0;
  return limited ? type.modifier - 4 : Number.POSITIVE_INFINITY;
}

/** PostgreSQL drops a zone that the column cannot hold, and takes `GMT+2` for two hours behind. */
function timeReader({ name }: ColumnType): CellReader {
  return (cell) => {
    if (name === "timetz") return cell.replace(/ ?(?:GMT|UTC)(?=[+-]\d)/i, "");
    const zoned = /^\d[\d:.]* *(?:[ap]m *)?(?:(?:GMT|UTC)?[+-][\d:]*[1-9]|(?![ap]m|z$|utc|gmt)[a-z]{3})/i.test(cell);
    return zoned ? { fault: "has a time zone, which this column would lose" } : cell;
  };
}

export function textReader(type: ColumnType | null, identifies: boolean): CellReader {
  const limit = lengthLimit(type);
  return (cell, kind, context) => {
    if (isRounded(cell, kind)) return ROUNDED_BY_EXCEL;
    if (cell.charCodeAt(0) <= 57 && kind !== "exact") {
      if (hasExponent(cell)) {
        if (identifies) return ROUNDED_BY_EXCEL;
        remark(context, "exponent");
      } else if (identifies) countLongId(context, cell);
    }
    if (cell.length <= limit || [...cell.replace(/ +$/, "")].length <= limit) return cell;
    return { fault: `is longer than ${limit} characters` };
  };
}

export function typed(type: ColumnType, identifies: boolean): TypeReader {
  // A type with no modifier takes the cell as it is, so that a key is never rounded into another's.
  const plain = { type: type.base, textual: false };
  if (type.name === "money") return { ...plain, type: "numeric", read: numberReader(type, false), option: "decimal" };
  if (type.family === "number") return { ...plain, read: numberReader(type, identifies), option: "decimal" };
  if (type.family === "date" || type.family === "timestamp")
    return { ...plain, read: dateReader(type), option: "dates" };
  if (type.family === "text") return { ...plain, textual: true, read: textReader(type, identifies) };
  if (type.family === "enum") return { ...plain, read: enumReader(type.labels ?? []) };
  if (type.family === "boolean") {
    return {
      ...plain,
      read: (cell) => BOOLEANS.get(cell) ?? BOOLEANS.get(folded(cell)) ?? { fault: "is not yes or no" },
    };
  }
  if (type.family === "time") return { type: type.sized, textual: false, read: timeReader(type) };
  if (dateTypeIn(type)) {
    const outer: CellReader = type.element ? listReader(type.element, typed(type.element, false).read) : (cell) => cell;
    return { type: type.sized, textual: false, option: "dates", read: innerDatesReader(type, outer) };
  }
  if (type.element) {
    const { read, option } = typed(type.element, false);
    return { type: type.sized, textual: false, option, read: listReader(type.element, read) };
  }
  return { type: type.sized, textual: false, read: (cell) => cell };
}
