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

/**
 * The questions that the server last told of, which while `stale` get the answers that the step has now. One that was answered on this
 * page stays for as long as its answer stands, even where the server no longer mentions it.
 */
export function useQuestions(
  told: Question[],
  stale: boolean,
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
    .map((question): ShownQuestion => {
      const given = answerTo(read, question);
      const own = answerTo(question.header === undefined ? read : { columns: read?.columns }, question) !== undefined;
      const answer = (value?: string): void => {
        setTouched([...touched.filter((each) => keyOf(each) !== keyOf(question)), question]);
        onAnswer(withAnswer(read, question, value));
      };
      if (!stale && told.includes(question)) return { ...question, own, answer };
      if (given !== undefined) return { ...question, state: "answered", value: given, own, answer };
      // Its answer was just taken back, and the server has yet to say what becomes of it.
      return { ...question, ...(question.state === "answered" && { value: undefined }), own, answer };
    });
}
