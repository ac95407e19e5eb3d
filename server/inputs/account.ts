import { z } from "zod";
import { Refusal } from "../kernel/refusal";
import { ROLES } from "./roles";

export const emailField = z
  .string()
  .trim()
  .toLowerCase()
  .max(254)
  .pipe(z.email("Enter an e-mail address, such as name@example.com."));

export const nameField = z
  .string()
  .trim()
  .min(1, "Enter your name. It is shown beside the changes that you make.")
  .max(100, "A name may have at most 100 characters.")
  .regex(/^\P{Cc}*$/u, "A name cannot hold control characters.");

export const passwordField = z
  .string()
  .min(12, "A password needs at least 12 characters.")
  .max(128, "A password may have at most 128 characters.");

/** Drops what the role makes meaningless: an admin could lift any limit, and only operators are held to recipes. */
export const accessField = z
  .strictObject({
    role: z.enum(ROLES).nullable(),
    formulas: z.boolean(),
    recipes: z.array(z.int().positive()).max(1000).nullable(),
  })
  .transform(({ role, formulas, recipes }) => {
    const limit = role === "operator" && recipes ? [...new Set(recipes)].sort((a, b) => a - b) : null;
    return { role, formulas: role === "admin" || (role !== null && !limit && formulas), recipes: limit };
  });

export const idField = z.string().regex(/^[\w-]{1,64}$/, "That is no account's id.");

/** Refuses with the first fault, at its field. */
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
