import type { Question } from "../../db/types/upload";
import { type PlanPath, Refusal } from "../../kernel/refusal";

/** For the command line, where the plan's own field is the way to answer. */
export function questionRefusal({ option, message, choices }: Question, path: PlanPath): Refusal {
  const answers = choices.map(
    ({ value, label }) => `"read": { "${option}": ${JSON.stringify(value)} }${label === value ? "" : ` (${label})`}`,
  );
  return new Refusal("ambiguous-file", `${message} Add to the step one of: ${answers.join("; ")}.`, {
    path: [...path, "read", option],
  });
}
