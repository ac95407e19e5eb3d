import { formatCount, plural } from "@/components/ui/number";
import type { Preview } from "@/server/engine/types";
import type { Filter } from "@/server/plan/types";
import type { Work } from "@/server/plan/work";

export type Verb = "Update" | "Delete" | "Import" | "Change" | "Undo";

export function verbOf(work: Work | null): Verb {
  if (work?.kind === "undo") return "Undo";
  const verbs = new Set<Verb>(
    work?.plan.steps.map((step) => {
      if (step.action !== "import") return step.action === "update" ? "Update" : "Delete";
      return step.mode === "update" ? "Update" : step.mode === "delete" ? "Delete" : "Import";
    }),
  );
  const [only] = verbs;
  return only && verbs.size === 1 ? only : "Change";
}

export function buttonText(verb: Verb, changed: number | undefined): string {
  if (changed === undefined) return verb === "Undo" ? verb : `${verb} rows`;
  return `${verb} ${plural(changed, verb === "Undo" ? "change" : "row")}`;
}

export function countsText(verb: Verb, { matched, changed }: Pick<Preview, "matched" | "changed">): string {
  if (verb === "Undo") return `${plural(changed, "row")} will be put back`;
  const outcome = verb === "Delete" ? "will be deleted" : "will change";
  return `${plural(matched, "row matches", "rows match")} · ${formatCount(changed)} ${outcome}`;
}

/** Leaving a few rows out of "every row" is still a change to nearly all of them, so any mention counts. */
function saysEveryRow(filter: Filter): boolean {
  if (filter === "all-rows") return true;
  if ("all" in filter) return filter.all.some(saysEveryRow);
  if ("any" in filter) return filter.any.some(saysEveryRow);
  return "formula" in filter && /^\s*(true|1\s*=\s*1)\s*$/i.test(filter.formula);
}

/** Why the count must be typed before the run, if it must. */
export function whyConfirm(work: Work, preview: Preview): string | null {
  const deleted = preview.footprint.reduce((sum, { action, rows }) => sum + (action === "delete" ? rows : 0), 0);
  if (deleted > preview.changed) return `With those that depend on them, this deletes ${plural(deleted, "row")}.`;
  if (deleted > 0) return "This deletes rows.";
  const everyRow =
    work.kind === "plan" &&
    work.plan.steps.some(
      (step) => step.action === "update" && step.limit === undefined && !step.join && saysEveryRow(step.where),
    );
  return everyRow ? "This applies to every row." : null;
}
