import { fitsBits, integerBits } from "../catalog/integers";
import type { Catalog, Column, Table } from "../catalog/types";
import type { Encoding } from "../db/encoding";
import type { Filter } from "../plan/types";
import { parentOf } from "./parent";
import { isReadable } from "./reading";

/** Only what the type is sure to read, since one unreadable value would fail the whole search. */
function holdsNumber(column: Column, text: string): boolean {
  const bits = integerBits(column.type);
  if (bits) return /^-?\d+$/.test(text) && fitsBits(bits, text);
  return column.type.name === "numeric" && /^-?\d+(\.\d+)?$/.test(text);
}

/**
 * A quick search as an ordinary filter: part of any text, a whole number, or part of a parent's name. Null where no
 * column could hold the text.
 */
export function searchFilter(catalog: Catalog, table: Table, text: string, encoding: Encoding): Filter | null {
  const holdable = encoding.findLacking(text) < 0;
  const part = { op: "contains", value: text, ignoreCase: true } as const;
  const any = table.columns.filter(isReadable).flatMap((column): Filter[] => {
    const tests: Filter[] = [];
    const { family, labels } = column.type;
    if ((family === "text" && holdable) || (family === "uuid" && /^[\da-f-]+$/i.test(text))) {
      tests.push({ column: column.name, ...part });
    }
    if (holdsNumber(column, text)) tests.push({ column: column.name, op: "eq", value: text });

    const words = [...(labels ?? []).map((label) => [label, label]), ...Object.entries(column.valueLabels ?? {})];
    const named = words.filter(([, word]) => word?.toLowerCase().includes(text.toLowerCase()));
    const values = [...new Set(named.flatMap(([value]) => value ?? []))];
    if (values.length > 0) tests.push({ column: column.name, op: "in", value: values });

    const parent = parentOf(catalog, table, column);
    if (parent?.display?.type.family === "text" && holdable) {
      tests.push({ column: parent.display.name, via: [parent.foreignKey.name], ...part });
    }
    return tests;
  });
  return any.length > 0 ? { any } : null;
}
