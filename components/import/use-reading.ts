import { useMemo, useState } from "react";
import type { Question } from "@/server/db/types/upload";
import type { ReadOptions } from "@/server/plan/import-options";
import type { ImportStep } from "@/server/plan/types";
import type { FileCheck, FileSample } from "@/server/uploads/inspect";
import { columnsOf, targetsOf } from "./column-mapping";
import { type FileQuery, useFileQuery } from "./use-file-query";
import type { EditStep } from "./use-import-step";
import { type ShownQuestion, useQuestions } from "./use-questions";

interface Reading {
  look: FileQuery<FileSample>;
  check: FileQuery<FileCheck>;
  /** As it is checked and run. Null until its headers are known. */
  step: ImportStep | null;
  questions: ShownQuestion[];
  setRead(read: ReadOptions): void;
}

const OF_THE_HEADERS = ["encoding", "separator", "sheet", "headerRow"] as const;

const isOfLayout = ({ option }: Question): boolean => option === "sheet" || option === "encoding";

/**
 * The step with all that the page shows written into it, so that the run reads the file as the operator saw it. A
 * guessed sheet is not, since that would pass for an answer, and a reviewer would see no warning.
 */
export function withDetectedOptions(step: ImportStep, look: FileSample): ImportStep {
  const { read, question } = look.layout;
  const sheet = question?.option === "sheet" && question.state === "guessed" ? undefined : read.sheet;
  const { separator, headerRow } = read;
  return { ...step, columns: step.columns ?? columnsOf(look), read: { ...step.read, separator, sheet, headerRow } };
}

/** A sheet is guessed by the headers that are expected. Where the mapping leads to another guess, or none, it is asked. */
function openUnlessRepeated(guess: Question, checked: Question[]): Question {
  const same = checked.some(
    ({ option, state, value }) => option === "sheet" && state === "guessed" && value === guess.value,
  );
  return same ? guess : { ...guess, state: undefined, value: undefined };
}

/** Follows how the server reads the step's file: its first lines, then all of them, and what they leave in doubt. */
export function useReading(given: ImportStep, fromRecipe: boolean, edit: EditStep): Reading {
  const { action, schema, table, file, upload, sha256, read } = given;
  // Only a recipe's headers help to find the header row. A mapping made here follows from that row.
  const [expected] = useState(fromRecipe ? given.columns : undefined);
  const { encoding, separator, padded, sheet, headerRow } = read ?? {};
  const layoutOnly = { encoding, separator, padded, sheet, headerRow };
  const look = useFileQuery<FileSample>(
    "look",
    { action, schema, table, file, upload, sha256, read: layoutOnly, mode: "insert", columns: expected },
    100,
  );
  const step = useMemo(() => {
    const question = look.value?.layout.question;
    return look.value && (!question || question.state) ? withDetectedOptions(given, look.value) : null;
  }, [given, look.value]);
  const check = useFileQuery<FileCheck>("check", step && { ...step, where: undefined, leaveOut: undefined }, 250);
  const layout = look.latest?.layout;

  const setRead = (next: ReadOptions): void => {
    // To confirm what was detected changes no header.
    const other = OF_THE_HEADERS.some((each) => next[each] !== read?.[each] && next[each] !== layout?.read[each]);
    const answers = { columns: undefined, hidden: undefined, totals: undefined, repeatedHeaders: undefined };
    edit(
      other && !fromRecipe ? { read: { ...next, ...answers }, columns: undefined, lookups: undefined } : { read: next },
    );
  };

  const first = layout?.question;
  const guessedSheet = first?.option === "sheet" && first.state === "guessed";
  const checked = check.problem?.code === "ambiguous-file" ? [] : check.value?.questions;
  const told = [
    ...(first ? [guessedSheet && checked ? openUnlessRepeated(first, checked) : first] : []),
    ...(check.latest?.questions ?? []).filter((question) => !isOfLayout(question)),
  ];
  const targets = look.latest ? targetsOf(given, look.latest) : [];
  const mapped = layout?.headers.filter((_, at) => targets[at]) ?? [];
  const questions = useQuestions(
    told,
    (question) => !(isOfLayout(question) ? look : check).value,
    read,
    setRead,
  ).filter(({ header }) => header === undefined || mapped.includes(header));
  return { look, check, step, questions, setRead };
}
