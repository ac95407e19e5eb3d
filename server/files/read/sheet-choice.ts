import type { Question } from "../../db/types/upload";
import { looseName } from "../../plan/import-options";
import { findHeader, type HeaderMatcher } from "./header";
import { isBlank, type Row } from "./source";
import type { Sheet } from "./workbook";

/** What the first rows of a sheet show. */
export interface Trial {
  sheet: Sheet;
  /** How many expected headers it has, or -1 if it is empty. */
  score: number;
  /** As loose names. */
  headers: string[];
  /** The columns with expected headers, by their loose names. */
  expected: Map<string, { header: string; values: Set<string> }>;
  hasData: boolean;
}

/** Headers that many tables have, and that therefore do not tell which one a sheet is for. */
const COMMON =
  /^(id|uuid|code|name|title|description|notes?|comments?|status|type|active|date|email|phone|(created|updated)(at|on)?)$/;

export function trialOf(sheet: Sheet, top: Row[], recognise: HeaderMatcher, headerRow?: number): Trial {
  const { header, known } = findHeader(top, recognise, headerRow);
  const data = top.filter(({ line }) => header && line > header.line);
  const trial: Trial = {
    sheet,
    score: top.length > 0 ? known : -1,
    headers: [],
    expected: new Map(),
    hasData: data.length > 0,
  };
  for (const [at, cell] of header?.cells.entries() ?? []) {
    if (!cell || isBlank(cell)) continue;
    const name = looseName(cell.slice(0, 500));
    trial.headers.push(name);
    if (!recognise(cell) || trial.expected.has(name)) continue;
    trial.expected.set(name, { header: cell.trim(), values: new Set(data.flatMap(({ cells }) => cells[at] || [])) });
  }
  return trial;
}

/** Whether a sheet with fewer expected headers than the best is for the same table. The active one is given more doubt. */
function couldBeMeant({ sheet, headers, expected, hasData }: Trial, best: Trial): boolean {
  if (expected.size === 0 || !(hasData || sheet.active)) return false;
  const bestHas = new Set(best.headers);
  const fit = headers.filter((name) => expected.has(name) || bestHas.has(name)).length / headers.length;
  const telling = [...expected.keys()].some((name) => !COMMON.test(name));
  const several = expected.size > 1;
  const overlaps = [...expected].flatMap(([name, { values }]) => {
    const theirs = best.expected.get(name)?.values;
    return theirs ? [[...values].some((value) => theirs.has(value))] : [];
  });
  const sameRows = overlaps.includes(true) && (telling || !overlaps.includes(false));
  if (sheet.active && (fit === 1 ? telling || several : sameRows && telling && several)) return true;
  return fit >= (sheet.active ? 0.5 : 0.75) && (sameRows || (telling && several));
}

/** Only expected headers are named: any other cell of the line may be a masked value. */
function choiceOf({ sheet, headers, expected }: Trial): Question["choices"][number] {
  const named = [...expected.values()].slice(0, 8).map(({ header }) => header);
  const others = headers.length - named.length;
  const rest = `${others}${named.length > 0 ? " more" : ""} ${others === 1 ? "column" : "columns"}`;
  const columns = [named.join(", "), others > 0 && rest].filter(Boolean).join(" and ");
  const facts = [sheet.active && "open when the file was saved", columns && `has ${columns}`]
    .filter(Boolean)
    .join("; ");
  return { value: sheet.name, label: facts ? `${sheet.name} (${facts})` : sheet.name };
}

/** The likeliest of the sheets that were tried, or the one that the step gives, and what is in doubt about it. */
export function chooseSheet(
  file: string,
  trials: Trial[],
  given?: Sheet,
): { sheet?: Sheet; question: Question | null } {
  const [best, ...others] = trials.toSorted((a, b) => b.score - a.score || +b.sheet.active - +a.sheet.active);
  const rivals = others.filter(
    (other) => best && best.score >= 0 && (other.score === best.score || couldBeMeant(other, best)),
  );
  const [first] = rivals;
  if (!best || !first) return { sheet: given ?? best?.sheet, question: null };

  const active = rivals.find(({ sheet }) => sheet.active);
  const sheet = given ?? (active ?? best).sheet;
  const offered = [best, ...rivals].toSorted((a, b) => +b.sheet.active - +a.sheet.active).slice(0, 50);
  const choices = offered.map(choiceOf);
  if (!offered.some((trial) => trial.sheet === sheet)) choices.push({ value: sheet.name, label: sheet.name });
  const names = offered.slice(0, 5).map((trial) => `"${trial.sheet.name}"`);
  const message = active
    ? `The sheet "${active.sheet.name}" was open when ${file} was saved, but "${best.sheet.name}" has more of the expected headers.`
    : `Several sheets of ${file} could be the one that is meant: ${names.join(", ")}${offered.length > 5 ? " and others" : ""}.`;
  const state = given ? "answered" : active || first.score === best.score ? undefined : "guessed";
  return { sheet, question: { option: "sheet", message, choices, ...(state && { state, value: sheet.name }) } };
}
