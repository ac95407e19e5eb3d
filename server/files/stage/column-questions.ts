import type { Question } from "../../db/types/upload";
import type { ColumnAnswers } from "../../plan/import-options";
import { currencyCode, mayBeIn } from "../cells/amount";
import { CONCERNS, type Concern } from "../cells/concerns";
import { percentText } from "../cells/number";
import { NO_VALUE, type Reading } from "../cells/reader";
import { isSecret } from "../cells/readers";
import type { Style } from "../cells/styles";
import type { Row } from "../read/source";
import { type ColumnLoad, excerpt, type Seen, together, tryCell } from "./column-load";
import { AS_EMPTY, andMore } from "./question";

interface Asked extends Pick<Question, "state" | "value" | "unlessHeld"> {
  option: keyof ColumnAnswers;
  says: string;
  choices: Record<string, string>;
  seen: Seen;
}

const STYLES = {
  decimal: { point: "With a decimal point (1,234.50)", comma: "With a decimal comma (1.234,50)" },
  dates: { "day-first": "Day first (DD/MM/YYYY)", "month-first": "Month first (MM/DD/YYYY)" },
};

/** The cell as the person saw it. */
function cellText({ cells, notes }: Row, loading: ColumnLoad): string {
  const { index } = loading;
  const [cell, note] = [cells[index] ?? "", notes?.[index]];
  if (note?.percent && Number.isFinite(Number(cell))) return percentText(cell);
  return excerpt(
    note?.shown ??
      (loading.identifies ? note?.padded : undefined) ??
      (note?.currency ? `${note.currency} ${cell}` : cell),
  );
}

function readingText(reading: Reading): string {
  if (reading === NO_VALUE) return "NULL";
  if (reading === null) return AS_EMPTY;
  return typeof reading === "string" ? excerpt(reading) : `a problem: it ${reading.fault}`;
}

function questionOf(loading: ColumnLoad, { says, seen, choices, ...asked }: Asked): Question {
  const { header, index } = loading;
  const secret = isSecret(loading);
  const cells = seen.rows.map((row) => ({ line: row.line, text: secret ? null : cellText(row, loading) }));
  // A notice stays with its run for good, where erasure could not tell whose value it quotes.
  const quotes =
    !asked.state || asked.state === "problems" || ["noValue", "nonFinite", "errors"].includes(asked.option);
  const named = secret || !quotes ? "The cell" : `"${excerpt(cells[0]?.text ?? "", 40)}"`;
  const gives = (value: string): string[] =>
    seen.rows.map((row) => {
      const reading = tryCell(loading, row, { [asked.option]: value });
      // Else the word and the value would look alike.
      return reading === "NULL" ? '"NULL"' : readingText(reading);
    });
  const holds = (separator: string): boolean =>
    seen.rows.some(({ cells }) => cells[index]?.includes(separator === "lines" ? "\n" : separator));
  const hasSigns = seen.rows.some(({ notes }) => /\D/.test(notes?.[index]?.shown ?? ""));
  const offered = Object.entries(choices)
    .filter(([value]) => value !== "digits" || hasSigns || value === asked.value)
    .filter(([value]) => asked.option !== "list" || value === "none" || value === asked.value || holds(value));
  return {
    ...asked,
    ...(!asked.state && { value: undefined }),
    header,
    message: `${named} on line ${cells[0]?.line} of column "${header}" ${says}${andMore(seen.count, "cell")}`,
    cells,
    count: seen.count,
    choices: offered.map(([value, label]) => ({
      value,
      label,
      ...(!secret && { gives: gives(value) }),
    })),
  };
}

function seenAs({ seen }: ColumnLoad, prefix: string): Map<string, Seen> {
  return new Map(
    [...seen].flatMap(([sign, each]) => (sign.startsWith(prefix) ? [[sign.slice(prefix.length), each]] : [])),
  );
}

function aboutStyle({ reader: { option }, seen: all, context }: ColumnLoad, style: Style | undefined): Asked[] {
  const seen = all.get("style");
  if (!option || !seen) return [];
  const short = /^\d\d?\D\d\d?\D\d\d\b/.test(context.evidence.doubt?.text ?? "") || style?.value === "year-first";
  const choices = { ...STYLES[option], ...(option === "dates" && short && { "year-first": "Year first (YY/MM/DD)" }) };
  const untold = style ? "" : ", and no other cell tells which";
  const says = `is a ${option === "dates" ? "date" : "number"} that can be read in more than one way${untold}.`;
  return [
    { option, says, choices, seen, ...(style && { value: style.value, state: style.sure ? "judged" : "guessed" }) },
  ];
}

/** `beside`: the table has a column for each row's currency, so several may well be meant. */
function aboutCurrency(loading: ColumnLoad, beside: boolean): Asked[] {
  const found = seenAs(loading, "currency ");
  const { currency } = loading.answers;
  const all = [...new Set([...found.keys(), ...(currency && currency !== "any" ? [currencyCode(currency)] : [])])];
  const codes = all.filter((code) => !all.some((other) => other !== code && mayBeIn(code, other)));
  if (codes.length < 2 || found.size === 0) return [];
  const named = isSecret(loading) ? [] : codes.slice(0, 6);
  const seen = together([...found.values()]);
  return [
    {
      option: "currency",
      says: `is in one of several currencies${named.length > 0 ? ` (${named.join(", ")})` : ""}, and the column keeps only the number.`,
      choices: {
        any: "Each number, whatever its currency",
        ...Object.fromEntries(named.map((code) => [code, `Only amounts in ${code}`])),
      },
      seen,
      ...(beside && { state: "guessed", value: "any" }),
    },
  ];
}

function aboutConcerns(loading: ColumnLoad): Asked[] {
  const raised = (Object.keys(CONCERNS) as Concern[]).flatMap((concern) => {
    const seen = loading.seen.get(concern);
    return seen ? { ...CONCERNS[concern], seen } : [];
  });
  const separators = [...seenAs(loading, "list ").keys()];
  return raised
    .filter(({ option }, at) => raised.findIndex((each) => each.option === option) === at)
    .map((asked): Asked => {
      const seen = together(raised.flatMap((each) => (each.option === asked.option ? each.seen : [])));
      if (asked.option !== "list" || asked.state !== "judged") return { ...asked, seen };
      if (separators.length === 1) return { ...asked, seen, value: separators[0] };
      return { ...CONCERNS.unclearList, state: undefined, seen: together([...seenAs(loading, "list ").values()]) };
    });
}

/** What a column's cells leave in doubt, with what each answer would make of the first of them. */
export function columnQuestions(
  loading: ColumnLoad,
  { style, own, besideCurrency }: { style: Style | undefined; own: ColumnAnswers; besideCurrency: boolean },
): Question[] {
  return [...aboutStyle(loading, style), ...aboutCurrency(loading, besideCurrency), ...aboutConcerns(loading)].map(
    (asked) => {
      const value = own[asked.option];
      const fits = value !== undefined && (value in asked.choices || asked.option === "currency");
      return questionOf(loading, fits ? { ...asked, state: "answered", value, unlessHeld: undefined } : asked);
    },
  );
}
