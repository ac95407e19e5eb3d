import type { ColumnType } from "../../catalog/types";
import { arrayText } from "../../kernel/fragment";
import { ask, type CellContext, type CellReader, type Fault } from "./reader";

const BETWEEN: Record<string, string> = { lines: "\r\n", ";": ";", "|": "|", ",": ",", none: "" };
const QUOTED = /(?<=^|[\s,;|])"[^"]*(?:""[^"]*)*"(?=\s*(?:$|[\r\n,;|]))/g;
const IN_BRACES: Fault = { fault: 'is not a list that can be read. Write it in braces, as {"a","b"}' };

const UNCLEAR_NUMBERS: Fault = { fault: "does not show where each number ends. Put semicolons between them" };

type Item = { text: string; quoted: boolean } | null;

/** `["a", "b"]`, as JSON and most programming languages write it. Null where it is not flat. */
function bracketed(inside: string): Item[] | null {
  const next = /\s*(?:("[^"\\]*(?:\\.[^"\\]*)*")|'([^'\\]*(?:\\['\\][^'\\]*)*)'|([^\s,"'[\]{}][^,[\]{}]*))\s*(?:,|$)/y;
  const items: Item[] = [];
  while (next.lastIndex < inside.length) {
    const [all, json, single, bare = ""] = next.exec(inside) ?? [];
    if (all === undefined) return null;
    if (single !== undefined) items.push({ text: single.replace(/\\(.)/g, "$1"), quoted: true });
    else if (!json) items.push(/^(?:null|None|nil)\s*$/.test(bare) ? null : { text: bare.trim(), quoted: false });
    else {
      try {
        items.push({ text: JSON.parse(json) as string, quoted: true });
      } catch {
        return null;
      }
    }
  }
  return items;
}

/** The separator that the step gives, else the only one that the cell holds. */
function separatorOf(cell: string, element: ColumnType, context: CellContext): string | undefined {
  const outside = cell.replace(QUOTED, "");
  const found = Object.keys(BETWEEN).filter((each) => [...(BETWEEN[each] ?? "")].some((one) => outside.includes(one)));
  const [first = "none"] = found;
  if (first === "none") return first;
  const isNumber = element.family === "number";
  // Among numbers, a comma may be a decimal mark or stand between thousands.
  const inNumber = element.name.startsWith("int")
    ? /^-?\d{1,3}(?:,\d{3})+$/
    : /^-?\d+,\d+$|^-?\d{1,3}(?:,\d{3})+(?:\.\d+)?$/;
  const rivals = isNumber ? found.filter((each) => each !== ",") : found;
  if (rivals.length > 1 || (isNumber && inNumber.test(cell))) return ask(context, "unclearList");
  context.signs.push(`list ${first}`);
  return ask(context, "list") ?? first;
}

function separated(cell: string, separator: string): Item[] {
  const between = BETWEEN[separator];
  if (!between) return [{ text: cell, quoted: true }];
  const item = new RegExp(`[ \\t]*"([^"]*(?:""[^"]*)*)"[ \\t]*(?=$|[${between}])|[^${between}]+`, "g");
  return [...cell.matchAll(item)]
    .map(([all, inside]) => ({ text: inside?.replaceAll('""', '"') ?? all.trim(), quoted: inside !== undefined }))
    .filter(({ text, quoted }) => quoted || text !== "");
}

/** An array's cell in PostgreSQL's braces, in brackets, or as people write a list: `red, blue`. */
export function listReader(element: ColumnType, readItem: CellReader): CellReader {
  // The items of other types have commas and brackets of their own.
  const plain = !["json", "other", "array"].includes(element.family);
  return (cell, kind, context) => {
    if (/^(?:\{|\[-?\d+:-?\d+\].*=\s*\{)/s.test(cell) && kind !== "json") return cell;
    const inBrackets = cell.startsWith("[") && cell.endsWith("]");
    // PostgreSQL reads money by the database's locale, whatever style the file has.
    if (element.name === "money" || (!inBrackets && (!plain || kind === "json"))) return IN_BRACES;
    // In `1,000, 2,000` or `100 200 300`, no separator tells the items from the marks inside them.
    const commas =
      (element.name.startsWith("int") ? /\d,\d{3}\b/ : /\d,\d/).test(cell) &&
      /\d, +-?\d/.test(cell) &&
      !/[;|\n]/.test(cell);
    if (element.family === "number" && context.answers.list !== "none" && (commas || /^\d+(?: \d+)+$/.test(cell)))
      return UNCLEAR_NUMBERS;
    const separator = inBrackets ? "," : separatorOf(cell, element, context);
    if (!separator) return { fault: "is a list that can be split in more than one way" };
    const items = inBrackets ? bracketed(cell.slice(1, -1).trim()) : separated(cell, separator);
    if (!items || element.family === "json") return IN_BRACES;

    const values: (string | null)[] = [];
    for (const item of items) {
      const exact =
        inBrackets && !item?.quoted && element.family === "number" && /^-?[\d.]+(?:e.+)?$/i.test(item?.text ?? "");
      const value =
        item && readItem(item.text, exact ? "exact" : items.length === 1 && !inBrackets ? kind : undefined, context);
      if (value !== null && typeof value !== "string") return { fault: `has an item that ${value.fault}` };
      values.push(value);
    }
    return arrayText(values);
  };
}
