import type { PlanPath } from "../kernel/refusal";
import { ADJUSTERS } from "./adjusters";
import { OPERATORS } from "./operators";
import type { Children, Filter, Plan, Setter, SetterValue, Step, Test } from "./types";

/** Something that has yet to be filled in. An unfinished condition is reported, never left out. */
export interface Gap {
  path: PlanPath;
  message: string;
}

function unless(filled: unknown, path: PlanPath, message: string): Gap[] {
  return filled ? [] : [{ path, message }];
}

function childrenGaps(table: string, { where }: Children, path: PlanPath): Gap[] {
  const inner = where === undefined ? [] : filterGaps(where, [...path, "where"]);
  return [...unless(table, path, "Choose a related table."), ...inner];
}

function valueGaps(value: SetterValue | undefined, path: PlanPath, subject: string): Gap[] {
  if (value === undefined) return [{ path, message: `Enter a value for ${subject}.` }];
  if (value === null || typeof value === "string" || "default" in value) return [];
  if ("formula" in value) return unless(value.formula.trim(), path, `Write the formula for ${subject}.`);
  if ("parameter" in value) return unless(value.parameter, path, `Choose a parameter for ${subject}.`);
  if ("column" in value) return unless(value.column, path, `Choose the other column for ${subject}.`);
  if ("adjust" in value) {
    return ADJUSTERS[value.adjust].inputs.flatMap((_, index) =>
      valueGaps(value.with?.[index] ?? undefined, [...path, "with", index], subject),
    );
  }
  const counts = "aggregate" in value && value.aggregate === "count" && value.of === undefined;
  return [
    ...childrenGaps(value.from, value, path),
    ...unless(counts || value.of?.trim(), [...path, "of"], `Choose a column of ${value.from || "the related table"}.`),
  ];
}

function testGaps({ op, value }: Test, path: PlanPath, subject: string): Gap[] {
  const at = [...path, "value"];
  const { takes } = OPERATORS[op];
  if (takes === "nothing") return [];
  if (value !== undefined && !Array.isArray(value)) return valueGaps(value, at, subject);
  if (!value?.length) return valueGaps(undefined, at, subject);
  const entries = takes === "pair" ? [value[0], value[1]] : value;
  return entries.flatMap((entry, index) =>
    typeof entry === "string" ? [] : valueGaps(entry ?? undefined, [...at, index], subject),
  );
}

export function filterGaps(filter: Filter, path: PlanPath = []): Gap[] {
  if (filter === "all-rows") return [];
  if ("not" in filter) return filterGaps(filter.not, [...path, "not"]);
  if ("all" in filter || "any" in filter) {
    const [key, members] = "all" in filter ? ["all", filter.all] : ["any", filter.any];
    if (members.length === 0) return [{ path, message: "Add a condition to say which rows." }];
    return members.flatMap((member, index) => filterGaps(member, [...path, key, index]));
  }
  if ("formula" in filter) return unless(filter.formula.trim(), path, "Write the condition's formula.");
  if ("duplicates" in filter)
    return unless(filter.duplicates.length, path, "Choose the columns that duplicates share.");
  if ("related" in filter) {
    const said = filter.has !== "all" || filter.where;
    return [...childrenGaps(filter.related, filter, path), ...unless(said, path, "Say what all of them must meet.")];
  }
  if ("aggregate" in filter) {
    const subject = `the ${filter.aggregate}`;
    return [...valueGaps(filter, path, subject), ...testGaps(filter, path, subject)];
  }
  return filter.column ? testGaps(filter, path, filter.column) : [{ path, message: "Choose the condition's column." }];
}

export function setterGaps(setter: Setter, path: PlanPath = []): Gap[] {
  const when = setter.when === undefined ? [] : filterGaps(setter.when, [...path, "when"]);
  return [...valueGaps(setter.value, [...path, "value"], setter.column), ...when];
}

function stepGaps(step: Step, path: PlanPath): Gap[] {
  const gaps = step.where === undefined ? [] : filterGaps(step.where, [...path, "where"]);
  if (step.action === "import") return gaps;
  for (const [index, { column }] of (step.orderBy ?? []).entries()) {
    gaps.push(...unless(column, [...path, "orderBy", index], "Choose the column to order by."));
  }
  for (const field of ["limit", "offset"] as const) {
    gaps.push(...unless(typeof step[field] !== "string", [...path, field], `The ${field} must be a whole number.`));
  }
  gaps.push(...unless(step.with?.trim() !== "", [...path, "with"], "Write the WITH queries, or remove them."));
  if (step.action === "delete") return gaps;
  const inForce = step.set.some((setter) => setter.enabled !== false);
  return [
    ...gaps,
    ...unless(!step.join || (step.join.from.trim() && step.join.on.trim()), [...path, "join"], "Finish the join."),
    ...unless(inForce, [...path, "set"], "Switch on a column to set."),
    ...step.set.flatMap((setter, index) =>
      setter.enabled === false ? [] : setterGaps(setter, [...path, "set", index]),
    ),
  ];
}

export function planGaps(plan: Plan): Gap[] {
  return [
    ...plan.steps.flatMap((step, index) => stepGaps(step, ["steps", index])),
    ...(plan.parameters ?? []).flatMap(({ name, type }, index) =>
      unless(name && type, ["parameters", index], "Give the parameter a name and a type."),
    ),
  ];
}
