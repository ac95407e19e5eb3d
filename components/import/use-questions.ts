import { useState } from "react";
import type { Question } from "@/server/db/types/upload";
import { answersFor, type ReadOptions, withAnswer } from "@/server/plan/import-options";
import { TOPICS } from "./question-topics";

export interface ShownQuestion extends Question {
  /** The step has an answer to this very question, which can be taken back. */
  own: boolean;
  /** No value takes the answer back. */
  answer(value?: string): void;
}

export const keyOf = ({ option, header }: Question): string => `${option} ${header ?? ""}`;

export const isSettled = ({ state }: Question): boolean => state === "judged" || state === "answered";

function answerTo(read: ReadOptions | undefined, { option, header }: Question): string | undefined {
  const answers: Record<string, unknown> = header === undefined ? { ...read } : answersFor(read, header);
  return answers[option] as string | undefined;
}

/** The server words an answered question for the record. Under the pointer, its words and their order should stay. */
function asItWasAsked(question: Question, asked: Question | undefined): Question {
  const sameCells = asked?.count === question.count && asked?.cells?.[0]?.line === question.cells?.[0]?.line;
  if (!asked || !sameCells || question.state !== "answered") return question;
  const place = ({ value }: { value: string }): number => asked.choices.findIndex((each) => each.value === value);
  return { ...question, message: asked.message, choices: question.choices.toSorted((a, b) => place(a) - place(b)) };
}

/**
 * The questions that the server last told of. Those that are stale get the answers that the step has now. One that
 * was answered on this page stays for as long as its answer stands, even where the server no longer mentions it.
 */
export function useQuestions(
  told: Question[],
  isStale: (question: Question) => boolean,
  read: ReadOptions | undefined,
  onAnswer: (read: ReadOptions) => void,
): ShownQuestion[] {
  const [touched, setTouched] = useState<Question[]>([]);
  const kept = touched.filter(
    (each) => !told.some((other) => keyOf(other) === keyOf(each)) && answerTo(read, each) !== undefined,
  );
  const order = Object.keys(TOPICS);
  return [...told, ...kept]
    .sort((a, b) => order.indexOf(a.option) - order.indexOf(b.option))
    .map((last): ShownQuestion => {
      const question = asItWasAsked(
        last,
        touched.find((each) => keyOf(each) === keyOf(last)),
      );
      const given = answerTo(read, question);
      const own = answerTo(question.header === undefined ? read : { columns: read?.columns }, question) !== undefined;
      const answer = (value?: string): void => {
        setTouched([...touched.filter((each) => keyOf(each) !== keyOf(question)), question]);
        onAnswer(withAnswer(read, question, value));
      };
      if (!isStale(last) && told.includes(last)) return { ...question, own, answer };
      if (given !== undefined) return { ...question, state: "answered", value: given, own, answer };
      // Its answer was just taken back, and the server has yet to say what becomes of it.
      return { ...question, ...(question.state === "answered" && { value: undefined }), own, answer };
    });
}
