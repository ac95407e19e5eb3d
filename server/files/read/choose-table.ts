import type { Question } from "../../db/types/upload";
import { Refusal } from "../../kernel/refusal";
import type { Opened } from "./header";

interface Candidate {
  name: string;
  /** How many expected headers it has. */
  known: number;
  width?: number;
  hidden?: boolean;
}

const MOST_CHOICES = 20;

/**
 * Picks one of the lists in JSON, the tables of a web page or the sheets of XML; `read.sheet` names it. It asks where
 * another has expected headers too or is as wide, since that may hold the rest of the rows.
 */
export function chooseTable<T extends Candidate>(
  file: string,
  what: "list" | "table" | "sheet",
  tables: T[],
  given: string | undefined,
): { table: T } & Pick<Opened, "read" | "sheets" | "question"> {
  const sheets = tables.map(({ name }) => name);
  const shown = tables.filter(({ hidden }) => !hidden);
  const ranked = (shown.length > 0 ? shown : tables).toSorted((a, b) => b.known - a.known);
  const [best] = ranked;
  const table = given === undefined ? best : tables.find(({ name }) => name === given);
  if (!table || !best) {
    const names = sheets.slice(0, MOST_CHOICES).map((name) => `"${name}"`);
    throw new Refusal("unknown-sheet", `${file} has no ${what} "${given}". It has ${names.join(", ")}.`);
  }
  const alike = ranked.filter(({ known, width }) => known > 0 || best.known === 0 || (width && width === best.width));
  const question: Question = {
    option: "sheet",
    message: `Several ${what}s of ${file} could be the one that is meant, and only one is read.`,
    choices: [...new Set([table, ...alike.slice(0, MOST_CHOICES)])].map(({ name }) => ({
      value: name,
      label: name === "$" ? "The outermost object" : name,
    })),
    ...(given !== undefined && { state: "answered", value: given }),
  };
  const read = tables.length > 1 ? { sheet: table.name } : {};
  return { table, read, sheets, question: question.choices.length > 1 ? question : null };
}
