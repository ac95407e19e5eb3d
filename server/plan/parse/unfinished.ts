import { z } from "zod";
import { Refusal } from "../../kernel/refusal";
import { ADJUSTERS } from "../adjusters";
import { importOptions } from "../import-options";
import { OPERATORS } from "../operators";
import type { Filter, Plan } from "../types";
import { checkLimits } from "./check";

/*
 * A plan that is still being written has the shape of any other, with gaps: a missing value, an empty name, an empty
 * group. Links and drafts hold such plans. These schemas check only that the builder can show one; `parsePlan` refuses
 * every gap, so none can run.
 */

const text = z.string();
const names = z.array(text);
const flag = z.boolean().optional();
const formula = z.strictObject({ formula: text });
const parameter = z.strictObject({ parameter: text });
const column = { column: text, via: names.optional() };

/** Tells objects apart by their first telling field. A union would read a nested filter again for each form. */
function oneOf(forms: () => Record<string, z.ZodType>, otherwise: z.ZodType): z.ZodType {
  let made: [string, z.ZodType][] | undefined;
  return z.custom((input) => {
    made ??= Object.entries(forms());
    const [, form = otherwise] =
      made.find(([field]) => typeof input === "object" && input !== null && field in input) ?? [];
    return form.safeParse(input).success;
  });
}

const filter: z.ZodType = oneOf(
  () => ({
    all: z.strictObject({ all: z.array(filter) }),
    any: z.strictObject({ any: z.array(filter) }),
    not: z.strictObject({ not: filter }),
    column: z.strictObject({ ...column, ...test, path: names.optional() }),
    aggregate: z.strictObject({ ...aggregate, ...test }),
    related: z.strictObject({ ...children, related: text, has: z.enum(["any", "none", "all"]) }),
    duplicates: z.strictObject({
      duplicates: names,
      keep: z.enum(["first", "last"]),
      orderBy: text.optional(),
      ignoreCase: flag,
    }),
    formula,
  }),
  z.literal("all-rows"),
);

const children = { schema: text.optional(), by: text.optional(), where: filter.optional() };
const overChildren = { ...children, from: text, otherwise: text.optional() };
const aggregate = { ...overChildren, aggregate: z.enum(["sum", "count", "min", "max", "avg"]), of: text.optional() };
const value = oneOf(
  () => ({
    column: z.strictObject(column),
    parameter,
    formula,
    aggregate: z.strictObject(aggregate),
    child: z.strictObject({ ...overChildren, child: z.enum(["first", "last"]), of: text, orderBy: text.optional() }),
  }),
  text,
);
const test = {
  op: z.enum(Object.keys(OPERATORS)),
  value: z.union([z.array(value.nullish()), value]).optional(),
  ignoreCase: flag,
};

const adjustment = z.strictObject({
  adjust: z.enum(Object.keys(ADJUSTERS)),
  with: z.array(z.union([text, parameter]).nullish()).optional(),
});
const setter = z.strictObject({
  column: text,
  value: z.union([value, z.strictObject({ default: z.literal(true) }), adjustment]).nullish(),
  enabled: flag,
  when: filter.optional(),
});

const target = { table: text, schema: text.optional() };
const selection = {
  ...target,
  where: filter,
  orderBy: z.array(z.strictObject({ column: text, direction: z.enum(["asc", "desc"]).optional() })).optional(),
  // What was typed is kept as text where it is no whole number.
  limit: z.union([z.number(), text]).optional(),
  offset: z.union([z.number(), text]).optional(),
  as: text.optional(),
  with: text.optional(),
};
const step = z.discriminatedUnion("action", [
  z.strictObject({
    ...selection,
    action: z.literal("update"),
    set: z.array(setter),
    join: z.strictObject({ from: text, on: text }).optional(),
  }),
  z.strictObject({ ...selection, action: z.literal("delete"), dependents: z.enum(["refuse", "delete"]).optional() }),
  importOptions.extend({ ...target, action: z.literal("import"), where: filter.optional() }),
]);

const plan = z.strictObject({
  $schema: text.optional(),
  version: z.literal(1),
  title: text.optional(),
  parameters: z.array(z.strictObject({ name: text, type: text, required: flag, label: text.optional() })).optional(),
  steps: z.array(step).min(1),
});

function check(schema: z.ZodType, input: unknown): void {
  const result = schema.safeParse(input);
  if (!result.success) throw new Refusal("invalid-plan", z.prettifyError(result.error));
}

export function readUnfinishedPlan(input: unknown): Plan {
  checkLimits(input);
  check(plan, input);
  return input as Plan;
}

export function readUnfinishedFilter(input: unknown): Filter {
  checkLimits(input);
  check(filter, input);
  return input as Filter;
}
