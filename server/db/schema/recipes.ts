import { sql } from "drizzle-orm";
import { bigint, integer, json, primaryKey, text, timestamp, uniqueIndex } from "drizzle-orm/pg-core";
import type { Plan } from "../../plan/types";
import { setwise } from "./setwise";

export const recipes = setwise.table(
  "recipes",
  {
    id: integer("id").primaryKey().generatedAlwaysAsIdentity(),
    name: text("name").notNull(),
    description: text("description").notNull(),
    /** The latest. */
    version: integer("version").notNull(),
    /** A removed recipe stays, since runs name it. */
    removedAt: timestamp("removed_at", { withTimezone: true }),
  },
  (recipe) => [uniqueIndex("recipes_name").on(sql`lower(${recipe.name})`).where(sql`removed_at is null`)],
);

/** A version never changes. */
export const recipeVersions = setwise.table(
  "recipe_versions",
  {
    recipeId: integer("recipe_id")
      .notNull()
      .references(() => recipes.id),
    version: integer("version").notNull(),
    /** Not jsonb, which would put a downloaded file's fields out of order. */
    plan: json("plan").$type<Plan>().notNull(),
    /** In which the plan's names held. 0 for one that was saved before names were recorded. */
    epoch: bigint("epoch", { mode: "number" }).notNull().default(0),
    author: text("author").notNull(),
    savedAt: timestamp("saved_at", { withTimezone: true }).notNull().defaultNow(),
  },
  (saved) => [primaryKey({ columns: [saved.recipeId, saved.version] })],
);
