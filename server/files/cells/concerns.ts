import type { Question } from "../../db/types/upload";
import type { ColumnAnswers } from "../../plan/import-options";

interface Terms extends Pick<Question, "state" | "value" | "unlessHeld"> {
  option: keyof ColumnAnswers;
  /** Follows the cell's name. */
  says: string;
  /** Each answer, with its label. */
  choices: Record<string, string>;
}

const NOTHING = { null: "No value (NULL)", empty: "As an empty cell" };
const WRITTEN = { written: "As it is written" };
const PERCENT = { fraction: "A fraction: 15% is 0.15", number: "The number shown: 15% is 15" };
const FORMATS = { shown: "As the sheet shows it", digits: "Only the digits that it shows", stored: "The bare number" };
const FORMULAS = { saved: "The saved result", empty: "As an empty cell" };
const LISTS = {
  ",": "Items between commas",
  ";": "Items between semicolons",
  "|": "Items between bars",
  lines: "An item on each line",
  none: "One item",
};
const SAVE_AGAIN = "Open the workbook in a spreadsheet, calculate it and save it again.";

/**
 * What a cell can leave in doubt, and what is done until the step says. A column has one question for each option, in
 * the terms of the first of these that its cells raise.
 */
const TERMS = {
  percentText: {
    option: "percent",
    says: "is a percentage, which can be stored in two ways.",
    choices: PERCENT,
    state: "problems",
  },
  percentCell: {
    option: "percent",
    says: "is shown as a percentage, which can be stored in two ways.",
    choices: PERCENT,
    state: "guessed",
    value: "fraction",
  },
  footnote: {
    option: "footnotes",
    says: "has a mark after its number, which may be a footnote's.",
    choices: { drop: "The number without its mark" },
    state: "problems",
  },
  missingNumber: {
    option: "noValue",
    says: "is not a number, and may stand for no value.",
    choices: { ...NOTHING, zero: "Zero" },
    state: "problems",
  },
  missing: { option: "noValue", says: "may stand for no value.", choices: NOTHING, state: "problems" },
  nullInText: {
    option: "noValue",
    says: "may be text, or may be how an export writes NULL for an empty cell.",
    choices: { ...NOTHING, ...WRITTEN },
    state: "guessed",
    value: "written",
    unlessHeld: true,
  },
  nullWord: {
    option: "noValue",
    says: "is how exports write that there is no value.",
    choices: NOTHING,
    state: "judged",
    value: "null",
  },
  nonFinite: {
    option: "nonFinite",
    says: "is not a number that can be counted with: NaN or an infinity spoils every sum of its column.",
    choices: { ...NOTHING, zero: "Zero", ...WRITTEN },
    state: "guessed",
    value: "written",
    unlessHeld: true,
  },
  errorInText: {
    option: "errors",
    says: "is how a spreadsheet shows an error in a formula.",
    choices: { ...NOTHING, ...WRITTEN },
    unlessHeld: true,
  },
  error: {
    option: "errors",
    says: "is an error in the spreadsheet, not a value.",
    choices: NOTHING,
    state: "problems",
  },
  likeError: {
    option: "errors",
    says: "looks like a spreadsheet's error.",
    choices: { ...NOTHING, ...WRITTEN },
    state: "guessed",
    value: "written",
    unlessHeld: true,
  },
  uncalculated: {
    option: "formulas",
    says: `is what a program saved for a formula that it never calculated. ${SAVE_AGAIN}`,
    choices: FORMULAS,
  },
  unsaved: {
    option: "formulas",
    says: `has no saved result. ${SAVE_AGAIN}`,
    choices: { empty: NOTHING.empty },
    state: "problems",
  },
  stale: {
    option: "formulas",
    says: `is a formula's saved result, which the workbook says may be out of date. ${SAVE_AGAIN}`,
    choices: FORMULAS,
    state: "guessed",
    value: "saved",
  },
  codeInKey: {
    option: "formats",
    says: "is a number that its format shows otherwise, and no row has the bare number.",
    choices: FORMATS,
    value: "stored",
    unlessHeld: true,
  },
  longCode: {
    option: "formats",
    says: "is a number that its format shows as a code, which is too long for its column.",
    choices: FORMATS,
    state: "guessed",
    value: "digits",
  },
  percentInText: {
    option: "formats",
    says: "is a fraction that its format shows as a percentage.",
    choices: FORMATS,
    state: "guessed",
    value: "shown",
  },
  code: {
    option: "formats",
    says: "is a number that its format shows as a code.",
    choices: FORMATS,
    state: "judged",
    value: "shown",
  },
  merged: {
    option: "merged",
    says: "is part of a merged cell that starts on a line above.",
    choices: { repeat: "Its value on every line", once: "Its value on the first line only" },
    state: "guessed",
    value: "repeat",
  },
  garbled: {
    option: "garbled",
    says: "has letters that look garbled by an earlier save in the wrong encoding.",
    choices: { mend: "With its letters mended", ...WRITTEN },
    state: "guessed",
    value: "written",
    unlessHeld: true,
  },
  unclearList: {
    option: "list",
    says: "is a list that can be split in more than one way.",
    choices: LISTS,
    state: "problems",
  },
  list: { option: "list", says: "is a list of several items.", choices: LISTS, state: "judged" },
} satisfies Record<string, Terms>;

export type Concern = keyof typeof TERMS;

export const CONCERNS: Record<Concern, Terms> = TERMS;
