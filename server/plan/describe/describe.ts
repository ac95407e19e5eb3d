import type { DeleteStep, Filter, ImportStep, Plan, Step, UpdateStep } from "../types";
import type { Work } from "../work";
import { describeCondition, describeSetter, listed, type Namer, type Unfinished } from "./parts";

/** A parent's name for a key, or an admin's label for a value. */
export interface ValueName {
  /** The step's schema and table, any related tables, and the column. */
  route: string[];
  value: string;
  name: string;
}

/** Reads after "where". */
export function describeFilter(filter: Filter | undefined): string {
  return describeCondition(filter);
}

function tableOf(step: Unfinished<Step>): string {
  const table = step.table || "…";
  return step.schema && step.schema !== "public" ? `${step.schema}.${table}` : table;
}

function describeRows(step: Unfinished<UpdateStep | DeleteStep>, namer: Namer): string {
  const join = step.action === "update" && step.join;
  const parts = [`In ${tableOf(step)}`];
  if (join) parts.push(`joined to ${join.from} on ${join.on}`);
  if (step.where !== "all-rows") parts.push(`where ${describeCondition(step.where, false, namer)}`);
  else if (!join && step.limit === undefined && !step.offset) parts.push("for every row");
  const order = (step.orderBy ?? []).map(({ column, direction }) =>
    direction === "desc" ? `${column} descending` : column,
  );
  const by = order.length > 0 ? ` by ${order.join(", ")}` : "";
  if (step.limit !== undefined)
    parts.push(`${step.offset ? `the ${step.limit} after the first ${step.offset}` : `the first ${step.limit}`}${by}`);
  else if (step.offset) parts.push(`all but the first ${step.offset}${by}`);
  return parts.join(", ");
}

function describeImport(step: Unfinished<ImportStep>, namer: Namer): string {
  const file = step.file || "a file";
  const among = step.where === "all-rows" ? "" : ` where ${describeCondition(step.where, false, namer)}`;
  const what = {
    update: `update rows from ${file}`,
    insert: `add the rows of ${file}`,
    upsert: `add or update rows from ${file}`,
    delete: `delete the rows listed in ${file}`,
    sync: `add or update rows from ${file}, and delete the other rows${among}`,
  }[step.mode ?? "update"];
  const match = step.match?.length && step.mode !== "insert" ? `, matching on ${listed(step.match)}` : "";
  const leftOut = { unmatched: ", leaving out lines that match no row", problems: ", leaving out lines with problems" };
  return `In ${tableOf(step)}${match}: ${what}${step.leaveOut ? leftOut[step.leaveOut] : ""}`;
}

function describeStep(step: Unfinished<Step>, names: ValueName[]): string {
  const namer: Namer = (route, value) => {
    const wanted = JSON.stringify([step.schema ?? "public", step.table, ...route]);
    return names.find((each) => each.value === value && JSON.stringify(each.route) === wanted)?.name;
  };
  if (step.action === "import") return describeImport(step, namer);
  if (step.action === "delete") {
    const dependents = step.dependents === "delete" ? ", and first those that depend on them" : "";
    return `${describeRows(step, namer)}: delete the rows${dependents}`;
  }
  const update = step as Unfinished<UpdateStep>;
  const setters = (update.set ?? []).filter((setter) => setter.enabled !== false);
  const phrases = setters.map((setter, index) => {
    const fallback = setters.slice(0, index).some((earlier) => earlier.column === setter.column);
    return `${fallback ? "otherwise " : ""}${describeSetter(setter, namer)}`;
  });
  return `${describeRows(update, namer)}: ${phrases.join(setters.some((setter) => setter.when) ? "; " : ", ") || "set …"}`;
}

/** The plan as a sentence. What a form has yet to fill in reads as "…". */
export function describePlan(plan: Plan, names: ValueName[] = []): string {
  const steps = (plan.steps ?? []).map((step) => describeStep(step, names));
  return steps.map((step, index) => (index === 0 ? step : `Then in${step.slice("In".length)}`)).join(". ");
}

export function describeWork(work: Work, names: ValueName[] = []): string {
  if (work.kind === "plan") {
    const given = new Map(Object.entries(work.parameters ?? {}));
    const values = (work.plan.parameters ?? []).map(({ name }) =>
      given.has(name) ? `‹${name}› = ${JSON.stringify(given.get(name))}` : `‹${name}› left out`,
    );
    return describePlan(work.plan, names) + (values.length > 0 ? ` (${values.join(", ")})` : "");
  }
  const rows = work.rows ? `, for ${work.rows.length} of its rows` : "";
  const columns = work.columns ? `, in ${listed(work.columns)} only` : "";
  const conflicts = { stop: "", skip: ", skipping rows edited since", overwrite: ", overwriting later edits" };
  return `Undo run ${work.run}${rows}${columns}${conflicts[work.onConflict]}${work.acceptDifferences ? ", accepting what triggers keep from coming back" : ""}`;
}
