import type { z } from "zod";
import type { ErrorCode } from "../kernel/error-codes";
import { Refusal } from "../kernel/refusal";
import { wholeNumber } from "./fields";

/** As `parseInput`, but with the code `invalid-input`. */
export function parseFields<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw invalidInput(result.error);
}

export function invalidInput(error: z.ZodError): Refusal {
  const [issue] = error.issues;
  const path = issue?.path.filter((part) => typeof part !== "symbol") ?? [];
  const message = issue?.message ?? "The input is not valid.";
  // Ours are sentences. Zod's own do not say which field they mean.
  const where = message.endsWith(".") || path.length === 0 ? "" : `${path.join(".")}: `;
  return new Refusal("invalid-input", where + message, { path });
}

/** Refuses as `invalid-request`, with the first fault and the path of its field. */
export function parseInput<T>(schema: z.ZodType<T>, input: unknown): T {
  const parsed = schema.safeParse(input);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const path = issue?.path.filter((part) => typeof part !== "symbol");
  throw new Refusal("invalid-request", issue?.message ?? "The request is not valid.", { path });
}

export function parseId(label: string, input: unknown): number {
  return parseInput(wholeNumber(label, 1), input);
}

/** For a single value whose fault has a code of its own. */
export function parseValue<T>(code: ErrorCode, schema: z.ZodType<T>, input: unknown): T {
  const parsed = schema.safeParse(input);
  if (parsed.success) return parsed.data;
  throw new Refusal(code, parsed.error.issues[0]?.message ?? "The value is not valid.");
}
