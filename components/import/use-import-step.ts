import { parseAsString, useQueryStates } from "nuqs";
import { useMemo } from "react";
import type { Table } from "@/server/catalog/types";
import { isRefusal, type Problem } from "@/server/kernel/refusal";
import { asRecipeStep } from "@/server/plan/import-options";
import { decodePlan } from "@/server/plan/link/read-link";
import { encodePlan } from "@/server/plan/link/write-link";
import type { ImportStep } from "@/server/plan/types";
import type { PlanWork } from "@/server/plan/work";

export type EditStep = (changes: Partial<ImportStep>) => void;

interface ImportUrlState {
  step: ImportStep;
  title?: string;
  /** Set for as long as the step is still the recipe's. */
  recipe: PlanWork["recipe"];
  /** The link could not be read. */
  problem: Problem | null;
  edit: EditStep;
  /** Starts on another file. A recipe's mapping stays, and one that was made for the last file goes. */
  replaceFile: EditStep;
}

const QUERY = { plan: parseAsString, recipe: parseAsString };
const OF_THE_FILE = ["file", "upload", "sha256", "read", "leaveOut"];

function readLink(table: Table, plan: string | null): Pick<ImportUrlState, "step" | "title" | "problem"> {
  const schema = table.schema === "public" ? {} : { schema: table.schema };
  const fresh: ImportStep = { action: "import", ...schema, table: table.name, file: "file", mode: "update" };
  if (plan === null) return { step: fresh, problem: null };
  try {
    const { steps, title } = decodePlan(plan);
    const [step, other] = steps;
    const fits =
      step?.action === "import" && !other && step.table === table.name && (step.schema ?? "public") === table.schema;
    if (fits) return { step, title, problem: null };
    return { step: fresh, problem: { code: "damaged-link", message: "This link holds no import into this table." } };
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return { step: fresh, problem: error.problem };
  }
}

/** The step lives in the address, so that a reload or Back loses nothing. */
export function useImportStep(table: Table): ImportUrlState {
  const [query, setQuery] = useQueryStates(QUERY);
  const { step, title, problem } = useMemo(() => readLink(table, query.plan), [table, query.plan]);
  const recipe = useMemo(() => {
    const [, id, version] = /^(\d+)\.(\d+)$/.exec(query.recipe ?? "") ?? [];
    return id ? { id: Number(id), version: Number(version) } : undefined;
  }, [query.recipe]);

  const save = (next: ImportStep, stillRecipe: boolean): void =>
    void setQuery({
      plan: encodePlan({ version: 1, title, steps: [next] }),
      recipe: stillRecipe ? query.recipe : null,
    });
  return {
    step,
    title,
    recipe,
    problem,
    // Leaving lines out is a choice about the problems that were on screen, so any other edit takes it back.
    edit: (changes) =>
      save(
        { ...step, leaveOut: undefined, ...changes },
        Object.keys(changes).every((field) => OF_THE_FILE.includes(field)),
      ),
    replaceFile: (file) =>
      save(
        { ...asRecipeStep(step), ...(!title && { columns: undefined, lookups: undefined, read: undefined }), ...file },
        true,
      ),
  };
}
