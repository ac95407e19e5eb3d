import { type Grid, grid } from "./grid";
import { EDGE, htmlCell, SEAM, styledText, type TextStyle } from "./html-cell";
import type { Attributes, MarkupListener, MarkupOutput } from "./markup";
import type { Row } from "./source";

interface OpenTable {
  name: string;
  grid: Grid;
  section: { hidden: boolean; footer: boolean };
  row?: Row;
  cell?: { text: string; attributes: Attributes };
}

const LONGEST_CELL = 1_000_000;
const BLOCKS = /^(p|div|li|h[1-6]|pre|blockquote|dt|dd|hr)$/;
const isHidden = ({ hidden, style = "" }: Attributes): boolean =>
  hidden !== undefined || /display\s*:\s*none|visibility\s*:\s*collapse/i.test(style);

function styleOf(name: string, attributes: Attributes, outer: TextStyle, fromExcel: boolean): TextStyle {
  const { style = "" } = attributes;
  const part = /^t(able|head|body|foot|r|d|h)$/.test(name);
  // Excel hides the end of a text that overflows its cell. Other pages hide what is no part of the value.
  if (/^(script|style|template|button)$/.test(name) || (!part && !fromExcel && isHidden(attributes))) return "absent";
  if (outer === "absent" && !part) return outer;
  if (name === "pre" || /white-space\s*:\s*pre(?!-line)/i.test(style)) return "preformatted";
  return name === "sup" ? "raised" : style.includes("mso-spacerun") ? "spaced" : part ? "plain" : outer;
}

function span(given: string | undefined, zero: number): number {
  const count = Number.parseInt(given ?? "", 10);
  return count === 0 ? zero : count > 0 ? count : 1;
}

/** Reports the rows of each table in a web page, numbered from 1 within their table. */
export function htmlTables({ row: report, refuse }: MarkupOutput): MarkupListener {
  const tables: OpenTable[] = [];
  const styles: TextStyle[] = [];
  let [count, fromExcel] = [0, false];

  const write = (text: string): void => {
    const cell = tables.at(-1)?.cell;
    if (!cell) return;
    cell.text += text;
    if (cell.text.length > LONGEST_CELL) refuse("a web page with over a million characters in one cell");
  };
  const endCell = (table: OpenTable): void => {
    if (!table.cell) return;
    const { text, attributes } = table.cell;
    const cell = htmlCell(text, attributes["x:num"] ?? attributes.sdval);
    const [columns, rows] = [span(attributes.colspan, 1), span(attributes.rowspan, Number.POSITIVE_INFINITY)];
    table.grid.add(cell, columns, rows);
    table.cell = undefined;
  };
  const endRow = (table: OpenTable): void => {
    endCell(table);
    if (table.row) report({ name: table.name }, table.row);
    table.row = undefined;
  };
  const startRow = (table: OpenTable, attributes: Attributes): void => {
    endRow(table);
    table.row = table.grid.startRow(table.grid.line + 1);
    if (table.section.hidden || isHidden(attributes)) table.row.hidden = true;
    if (table.section.footer) table.row.total = "declared";
  };
  const unreadable = (table: OpenTable | undefined, what: string): void => {
    if (!table?.row || !table.cell) return;
    table.row.fault = `A cell holds ${what}, not a value.`;
    write("…");
  };

  return {
    open(name, attributes) {
      const table = tables.at(-1);
      styles.push(styleOf(name, attributes, styles.at(-1) ?? "plain", fromExcel));
      if (name === "html") fromExcel = attributes["xmlns:x"] !== undefined;
      if (name === "frameset") refuse("a web page whose sheets are in other files");
      if (name === "table") {
        unreadable(table, "another table");
        tables.push({ name: `Table ${++count}`, grid: grid(), section: { hidden: false, footer: false } });
      } else if (/^t(r|d|h|head|body|foot)$/.test(name)) {
        if (!table) return refuse("a web page with cells outside any table");
        if (name === "tr") startRow(table, attributes);
        else if (name === "td" || name === "th") {
          endCell(table);
          if (!table.row) startRow(table, {});
          table.cell = { text: "", attributes };
        } else {
          endRow(table);
          table.grid.endMerges();
          table.section = { hidden: isHidden(attributes), footer: name === "tfoot" };
        }
      } else if (/^(select|textarea|input)$/.test(name) && attributes.type !== "hidden")
        unreadable(table, "a form's field");
      else if (styles.at(-1) !== "absent") write(name === "br" ? "\n" : BLOCKS.test(name) ? EDGE : SEAM);
    },
    text: (text) => write(styledText(text, styles.at(-1) ?? "plain")),
    close(name, unclosed) {
      const table = tables.at(-1);
      styles.pop();
      if (!table) return;
      if (name === "table" && unclosed) refuse("a web page with a table that is never closed, so it may be cut short");
      if (name === "td" || name === "th") endCell(table);
      else if (/^t(r|able|head|body|foot)$/.test(name)) endRow(table);
      else write(BLOCKS.test(name) ? EDGE : SEAM);
      if (/^t(head|body|foot)$/.test(name)) table.section = { hidden: false, footer: false };
      if (name === "table") tables.pop();
    },
  };
}
