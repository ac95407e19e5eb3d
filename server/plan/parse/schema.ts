import { z } from "zod";
import { ADJUSTERS } from "../adjusters";
import { importOptions } from "../import-options";
import { LIMITS } from "../limits";
import { OPERATORS } from "../operators";

/** One form of a filter or a value, and how to tell that it is the one meant. */
export interface Form {
  meant: (input: unknown) => boolean;
  schema: z.ZodType;
}

/** Combines forms. The parser picks the one meant, so as to name the fault in it; JSON Schema lists them all. */
export type Choose = (id: string, expected: string, forms: () => Form[]) => z.ZodType;

const isObject = (input: unknown): input is Record<string, unknown> => typeof input === "object" && input !== null;

function having(field: string, shape: z.ZodRawShape): Form {
  return { meant: (input) => isObject(input) && Object.hasOwn(input, field), schema: z.strictObject(shape) };
}

function doing(action: string, shape: z.ZodRawShape): Form {
  const schema = z.strictObject({ action: z.literal(action), ...shape });
  return { meant: (input) => isObject(input) && input.action === action, schema };
}

const word = z.string().min(1, "cannot be empty");
const words = z.array(word).min(1, "needs at least one entry");
const count = z.int().min(0);
const text: Form = { meant: (input) => typeof input === "string", schema: z.string() };
const formula = having("formula", { formula: word });
const parameter = having("parameter", { parameter: word });
const column = { column: word, via: z.array(word).optional() };

export function planSchema(choose: Choose): z.ZodType {
  const filter: z.ZodType = choose("filter", 'a filter, such as a comparison, a group or "all-rows"', () => filters);
  const children = { schema: word.optional(), by: word.optional(), where: filter.optional() };
  const aggregate = {
    aggregate: z.enum(["sum", "count", "min", "max", "avg"]),
    from: word,
    of: word.optional(),
    otherwise: z.string().optional(),
    ...children,
  };
  const values = [
    text,
    formula,
    parameter,
    having("aggregate", aggregate),
    having("child", {
      child: z.enum(["first", "last"]),
      from: word,
      of: word,
      orderBy: word.optional(),
      otherwise: z.string().optional(),
      ...children,
    }),
    having("column", column),
  ];
  const A_VALUE = "text in quotes, or an object such as a column, a parameter or a formula";
  const value = choose("value", A_VALUE, () => values);
  const list: Form = { meant: Array.isArray, schema: z.array(value) };
  const test = {
    op: z.enum(Object.keys(OPERATORS)),
    value: choose("operand", A_VALUE, () => [list, ...values]).optional(),
    ignoreCase: z.boolean().optional(),
  };
  const group = z.array(filter).min(1, 'is an empty group: it needs at least one condition. Every row is "all-rows"');
  const filters: Form[] = [
    { meant: (input) => input === "all-rows", schema: z.literal("all-rows") },
    having("all", { all: group }),
    having("any", { any: group }),
    having("not", { not: filter }),
    formula,
    having("related", { related: word, has: z.enum(["any", "none", "all"]), ...children }),
    having("aggregate", { ...aggregate, ...test }),
    having("duplicates", {
      duplicates: words,
      keep: z.enum(["first", "last"]),
      orderBy: word.optional(),
      ignoreCase: z.boolean().optional(),
    }),
    having("column", { ...column, path: z.array(z.string()).min(1).optional(), ...test }),
  ];
  const input = choose("input", "text in quotes, or a parameter", () => [text, parameter]);
  const setterValues = [
    { meant: (given: unknown) => given === null, schema: z.null() },
    having("default", { default: z.literal(true) }),
    having("adjust", { adjust: z.enum(Object.keys(ADJUSTERS)), with: z.array(input).optional() }),
    ...values,
  ];
  const setter = z.strictObject({
    column: word,
    value: choose("setterValue", `null, ${A_VALUE}`, () => setterValues),
    enabled: z.boolean().optional(),
    when: filter.optional(),
  });
  const target = { table: word, schema: word.optional() };
  const selection = {
    ...target,
    where: filter,
    orderBy: z.array(z.strictObject({ column: word, direction: z.enum(["asc", "desc"]).optional() })).optional(),
    limit: count.optional(),
    offset: count.optional(),
    as: word.optional(),
    with: word.optional(),
  };
  const steps = [
    doing("update", { ...selection, set: z.array(setter), join: z.strictObject({ from: word, on: word }).optional() }),
    doing("delete", { ...selection, dependents: z.enum(["refuse", "delete"]).optional() }),
    doing("import", { ...target, ...importOptions.shape, where: filter.optional() }),
  ];
  return z.strictObject({
    $schema: z.string().optional(),
    version: z.literal(1),
    title: z.string().optional(),
    parameters: z
      .array(z.strictObject({ name: word, type: word, required: z.boolean().optional(), label: z.string().optional() }))
      .optional(),
    steps: z
      .array(choose("step", 'a step whose "action" is "update", "delete" or "import"', () => steps))
      .min(1, "needs at least one step")
      .max(LIMITS.steps, `may hold at most ${LIMITS.steps} steps`),
  });
}

/** The plan format for editors and validators. */
export function planJsonSchema(): object {
  const metadata = z.registry<{ id: string }>();
  const schema = planSchema((id, _expected, forms) =>
    z.lazy(() => z.union(forms().map((form) => form.schema))).register(metadata, { id }),
  );
  return { title: "A Setwise plan", ...z.toJSONSchema(schema, { metadata, io: "input" }) };
}
