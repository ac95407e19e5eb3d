import { z } from "zod";
import { Refusal } from "../../kernel/refusal";

/** A `TableName` in a request. */
export const tableName = z.strictObject({ schema: z.string(), name: z.string() });

/** For what a program sends, where a fault is no typing error and Zod's own words will do. */
export function parseOrRefuse<T>(schema: z.ZodType<T>, input: unknown): T {
  const parsed = schema.safeParse(input);
  if (!parsed.success) throw new Refusal("invalid-request", z.prettifyError(parsed.error));
  return parsed.data;
}
