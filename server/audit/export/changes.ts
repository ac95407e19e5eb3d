import { CSV_START, csvLine } from "../../files/write/csv";
import type { Cell } from "../../plan/types";
import type { JournalRow } from "../chunk-stream";
import type { ShownRun } from "../shown-run";
import type { ShownColumn, ShownSection } from "../shown-section";
import { XML_DECLARATION, xmlAttributes, xmlElement } from "./xml";

/** Pairs and not an object, since a column may be called `__proto__` or `1`. */
type Fields = [name: string, value: Cell][];

interface Change {
  section: ShownSection;
  key: Fields;
  before: Fields;
  after: Fields;
  /** Columns that belong in the above, but whose values are masked or not audited. */
  withheld: string[];
}

export function toChange(section: ShownSection, row: JournalRow): Change {
  const withheld = new Set<string>();
  const fields = (columns: ShownColumn[], cells: Cell[], wanted: (index: number) => boolean = () => true): Fields =>
    cells.flatMap((cell, index): Fields => {
      const column = columns[index];
      if (!column || !wanted(index)) return [];
      if (!column.withheld) return [[column.name, cell]];
      withheld.add(column.name);
      return [];
    });
  const changed = (index: number): boolean => section.action !== "update" || row.before[index] !== row.after[index];
  const key = section.key.length > 0 ? fields(section.key, row.key) : fields(section.columns, row.before);
  const [before, after] = [fields(section.columns, row.before, changed), fields(section.columns, row.after, changed)];
  return { section, key, before, after, withheld: [...withheld] };
}

interface Layout {
  /** `missing` counts the rows that were erased from the journal. */
  start(run: ShownRun, missing: number): string;
  change(change: Change): string;
  between: string;
  end: string;
}

function jsonObject(fields: Fields): string {
  return `{${fields.map(([name, value]) => `${JSON.stringify(name)}:${JSON.stringify(value)}`).join(",")}}`;
}

const json: Layout = {
  start: ({ id, status, reason }, missing) =>
    `${JSON.stringify({ run: id, status, reason, missing }).slice(0, -1)},"changes":[\n`,
  change: ({ section: { schema, table, action, cause }, key, before, after, withheld }) =>
    `${JSON.stringify({ schema, table, action, cause }).slice(0, -1)},"key":${jsonObject(key)},"before":${jsonObject(before)},"after":${jsonObject(after)}${withheld.length > 0 ? `,"withheld":${JSON.stringify(withheld)}` : ""}}`,
  between: ",\n",
  end: "\n]}\n",
};

/** One line a value, since a run's tables do not share their columns. */
const csv: Layout = {
  start: () =>
    CSV_START + csvLine(["schema", "table", "action", "cause", "key", "column", "before", "after", "withheld"]),
  change: ({ section: { schema, table, action, cause }, key, before, after, withheld }) => {
    const row = [schema, table, action, cause, key.map(([name, value]) => `${name}=${value ?? "NULL"}`).join(", ")];
    const values = (action === "insert" ? after : before).map(([name], index) =>
      csvLine([...row, name, before[index]?.[1] ?? null, after[index]?.[1] ?? null, null]),
    );
    return [...values, ...withheld.map((name) => csvLine([...row, name, null, null, "true"]))].join("");
  },
  between: "",
  end: "",
};

function xmlFields(tag: string, fields: Fields): string {
  return fields.length === 0
    ? ""
    : `<${tag}>${fields.map(([name, value]) => xmlElement("column", value, { name })).join("")}</${tag}>`;
}

const xml: Layout = {
  start: ({ id, status, reason }, missing) =>
    `${XML_DECLARATION}<run${xmlAttributes({ id, status, missing })}>\n${xmlElement("reason", reason)}\n`,
  change: ({ section: { schema, table, action, cause }, key, before, after, withheld }) => {
    const sides = xmlFields("key", key) + xmlFields("before", before) + xmlFields("after", after);
    const names = withheld.map((name) => `<withheld${xmlAttributes({ name })}/>`).join("");
    return `<change${xmlAttributes({ schema, table, action, cause })}>${sides}${names}</change>\n`;
  },
  between: "",
  end: "</run>\n",
};

export const CHANGE_LAYOUTS = { json, csv, xml };
