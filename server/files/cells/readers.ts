import type { Column, ColumnType } from "../../catalog/types";
import { codeOf, type Encoding } from "../../db/encoding";
import { isGuarded } from "../read/formula-guard";
import { dateReader } from "./date";
import { numberReader } from "./number";
import { type CellReader, isRounded, ROUNDED_BY_EXCEL, remark } from "./reader";

export interface ColumnReader {
  read: CellReader;
  /** The type of its column in the staging table. */
  type: string;
  /** Spaces count, and the empty string is a value. */
  textual: boolean;
  /** The reading option that settles its style. */
  option?: "decimal" | "dates";
}

const words = (text: string, value: string): [string, string][] => text.split(" ").map((word) => [word, value]);
const BOOLEANS = new Map([
  ...words("true t yes y on 1 ja wahr oui vrai sí si sì sim verdadero waar да истина はい 是 ✓ ✔", "t"),
  ...words("false f no n off 0 nein falsch non faux não falso nee onwaar нет ложь いいえ 否", "f"),
]);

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

function textReader(type: ColumnType | null, identifies: boolean): CellReader {
  const limited = type && (type.name === "varchar" || type.name === "bpchar") && type.modifier >= 0;
  const limit = limited ? type.modifier - 4 : Number.POSITIVE_INFINITY;
  return (cell, kind, context) => {
    if (isRounded(cell, kind)) return ROUNDED_BY_EXCEL;
    if (cell.includes("E+") && /^\d(?:[.,]\d{1,14})?E\+(?:1[1-9]|[2-9]\d)$/.test(cell)) {
      if (identifies) return ROUNDED_BY_EXCEL;
      remark(context, "exponent");
    }
    if (cell.length <= limit || [...cell.replace(/ +$/, "")].length <= limit) return cell;
    return { fault: `is longer than ${limit} characters` };
  };
}

function typed(type: ColumnType, identifies: boolean): ColumnReader {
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
  return { type: type.sized, textual: false, read: (cell) => cell };
}

interface Use {
  /** Its values identify rows. */
  identifies: boolean;
  /** Its cells are names of parents, not values of its type. */
  byName: boolean;
  /** The file is one whose export puts an apostrophe before what a spreadsheet would run. */
  guarded: boolean;
  /** The database's. */
  encoding: Encoding;
}

export function columnReader(column: Column, { identifies, byName, guarded, encoding }: Use): ColumnReader {
  const inner: ColumnReader = byName
    ? { type: "text", textual: false, read: textReader(null, false) }
    : typed(column.type, identifies);
  // `json` and `xml` keep their spelling, and an enum's label may end in a space.
  const trims =
    !inner.textual && (byName || !(["json", "xml"].includes(column.type.name) || column.type.family === "enum"));
  const read: CellReader = (cell, kind, context) => {
    if (kind === "error") return { fault: "is an error in the workbook, not a value" };
    if (cell.includes("\0")) return { fault: "holds a NUL character, which PostgreSQL cannot store" };
    if (!cell.isWellFormed()) return { fault: "holds half of a Unicode surrogate pair" };
    let text = cell;
    if (guarded && isGuarded(cell)) {
      if (inner.textual) remark(context, "guarded");
      text = cell.slice(1);
    }
    const value = inner.read(trims ? text.trim() : text, kind, context);
    const lacking = typeof value === "string" ? encoding.findLacking(value) : -1;
    if (typeof value !== "string" || lacking < 0) return value;
    const which = column.masked || !column.audited ? "" : ` (U+${codeOf(value.slice(lacking))})`;
    return { fault: `holds a character${which} that the database's encoding, ${encoding.name}, cannot store` };
  };
  return { ...inner, read };
}
