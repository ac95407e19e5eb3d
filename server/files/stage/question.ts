import type { Notice } from "../../db/types/run";
import type { Question } from "../../db/types/upload";
import { counted } from "../../kernel/counted";
import { type PlanPath, Refusal } from "../../kernel/refusal";
import type { ImportStep } from "../../plan/types";

/** What an answer gives where it empties a cell. A file is staged before it is known what that means. */
export const AS_EMPTY = "an empty cell";

const BLANKS = { keep: "the old value, or the default", null: "NULL", empty: "empty text, or NULL", exact: "NULL" };

export function withBlanks(question: Question, blank: ImportStep["blank"] = "keep"): Question {
  const meant = (gives: string): string => (gives === AS_EMPTY ? BLANKS[blank] : gives);
  return { ...question, choices: question.choices.map((choice) => ({ ...choice, gives: choice.gives?.map(meant) })) };
}

/** For the command line, where the plan's own field is the way to answer. */
export function howToAnswer({ option, header, choices, value: taken }: Question): string {
  const answers = choices
    .filter(({ value }) => value !== taken)
    .map(({ value, label }) => {
      const answer = `{ "${option}": ${JSON.stringify(value)} }`;
      const read = header === undefined ? answer : `{ "columns": { ${JSON.stringify(header)}: ${answer} } }`;
      return `"read": ${read}${label === value ? "" : ` (${label})`}`;
    });
  return `${taken === undefined ? "Add" : "Otherwise add"} to the step${answers.length > 1 ? " one of" : ""}: ${answers.join("; ")}.`;
}

/** Refuses while any is open, and names them all, so that one edit of the plan can answer them. */
export function refuseOpen(questions: Question[], path: PlanPath): void {
  const open = questions.filter(({ state }) => !state);
  if (!open[0]) return;
  const { header, option } = open[0];
  throw new Refusal("ambiguous-file", open.map((each) => `${each.message} ${howToAnswer(each)}`).join("\n"), {
    path: [...path, "read", ...(header === undefined ? [] : ["columns", header]), option],
  });
}

/** Puts on record how a doubt was settled, for the preview, the reviewer and the run. */
export function questionNotice(question: Question, onCommandLine: boolean): Notice[] {
  const { option, state, message, choices, value } = question;
  const label = choices.find((choice) => choice.value === value)?.label;
  if (label === undefined) return [];
  const code =
    option === "decimal" || option === "dates" ? "cell-style" : option === "encoding" ? "code-page" : "file-doubt";
  // A recipe's answer about last month's formulas must not let this month's placeholders pass unremarked.
  const level = option === "formulas" && value === "saved" ? "warning" : "info";
  if (state === "answered") return [{ level, code, message: `${message} Answered: ${label}.` }];
  const otherwise = onCommandLine && state === "guessed" && choices.length > 1 ? ` ${howToAnswer(question)}` : "";
  return [
    { level: state === "guessed" ? "warning" : "info", code, message: `${message} Taken: ${label}.${otherwise}` },
  ];
}

/** Follows the sentence about the first of them. */
export function andMore(count: number, noun: string): string {
  return count > 1 ? ` There ${count === 2 ? "is" : "are"} ${counted(count - 1, `more such ${noun}`)}.` : "";
}
