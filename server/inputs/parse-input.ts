import type { z } from "zod";
import type { ErrorCode } from "../kernel/error-codes";
import { type PlanPath, Refusal } from "../kernel/refusal";
import { wholeNumber } from "./fields";

function firstFault({ issues: [issue] }: z.ZodError): { message: string; path: PlanPath } {
  const path = issue?.path.filter((part) => typeof part !== "symbol") ?? [];
  return { message: issue?.message ?? "The input is not valid.", path };
}

function parse<T>(schema: z.ZodType<T>, input: unknown, refusal: (error: z.ZodError) => Refusal): T {
  const parsed = schema.safeParse(input);
  if (parsed.success) return parsed.data;
  throw refusal(parsed.error);
}

export function invalidInput(error: z.ZodError): Refusal {
  const { message, path } = firstFault(error);
  // Ours are sentences. Zod's own do not say which field they mean.
  const where = message.endsWith(".") || path.length === 0 ? "" : `${path.join(".")}: `;
  return new Refusal("invalid-input", where + message, { path });
}

/** Refuses as `invalid-input`, with the first fault and the path of its field. */
export function parseFields<T>(schema: z.ZodType<T>, input: unknown): T {
  return parse(schema, input, invalidInput);
}

/** Refuses as `invalid-request`, with the first fault and the path of its field. */
export function parseInput<T>(schema: z.ZodType<T>, input: unknown): T {
  return parse(schema, input, (error) => {
    const { message, path } = firstFault(error);
    return new Refusal("invalid-request", message, { path });
  });
}

export function parseId(label: string, input: unknown): number {
  return parseInput(wholeNumber(label, 1), input);
}

/** For a single value whose fault has a code of its own. */
export function parseValue<T>(code: ErrorCode, schema: z.ZodType<T>, input: unknown): T {
  return parse(schema, input, (error) => new Refusal(code, firstFault(error).message));
}
