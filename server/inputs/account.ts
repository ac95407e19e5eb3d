import { z } from "zod";
import { ROLES } from "./roles";

export const emailField = z
  .string()
  .trim()
  .toLowerCase()
  .max(254)
  .pipe(z.email("Enter an e-mail address, such as name@example.com."));

const nameField = z
  .string()
  .trim()
  .min(1, "Enter your name. It is shown beside the changes that you make.")
  .max(100, "A name may have at most 100 characters.")
  .regex(/^\P{Cc}*$/u, "A name cannot hold control characters.");

const passwordField = z
  .string()
  .min(12, "A password needs at least 12 characters.")
  .max(128, "A password may have at most 128 characters.");

/** Drops what the role makes meaningless: an admin could lift any limit, and only operators are held to recipes. */
const accessField = z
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

/** One that is being checked, not chosen, so the rules for a new one do not apply. */
const givenPassword = z.string().min(1, "Enter your password.").max(1000, "That is too long to be a password.");

export const signInInput = z.object({ email: emailField, password: givenPassword });

export const passwordChangeInput = z.object({ current: givenPassword, password: passwordField });

export const newAccountInput = z.object({ name: nameField, email: emailField, password: passwordField });

export const invitationInput = z.object({ email: emailField, access: accessField });

export const accessChangeInput = z.object({ userId: idField, access: accessField });
