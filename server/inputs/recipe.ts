import { z } from "zod";

const recipeText = (what: string, most: number): z.ZodString =>
  z
    .string()
    .trim()
    .max(most, `A recipe's ${what} may have at most ${most} characters.`)
    .refine(
      (text) => !text.includes("\0") && text.isWellFormed(),
      `The ${what} holds a character that cannot be stored.`,
    );

export const recipeInput = z.strictObject({
  name: recipeText("name", 120).min(1, "Give the recipe a name."),
  description: recipeText("description", 2000),
  plan: z.unknown(),
  /** The version that this follows, where a recipe has the name already. */
  follows: z.int().optional(),
});

export type RecipeDraft = z.input<typeof recipeInput>;
