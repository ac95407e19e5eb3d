import type { Plan, Step } from "../plan/types";

export interface Example {
  /** What is wrong. */
  mess: string;
  /** What of Setwise it shows. */
  shows: string;
  plan: Plan & { title: string; steps: [Step] };
}

function example(title: string, mess: string, shows: string, step: Step): Example {
  return { mess, shows, plan: { version: 1, title, steps: [step] } };
}

const SUM_OF_LINES = { aggregate: "sum", from: "order_lines", of: "amount", otherwise: "0" } as const;

/** Corrections of the messes that the demo's rows are made with. */
export const DEMO_EXAMPLES: readonly Example[] = [
  example(
    "Put e-mail addresses in lower case",
    "An old sign-up form kept capitals, in over a thousand addresses.",
    "Clean up text",
    {
      action: "update",
      table: "customers",
      where: { all: [{ column: "email", op: "matches", value: "[A-Z]" }] },
      set: [{ column: "email", value: { adjust: "lower" } }],
    },
  ),
  example(
    "Raise coffee prices by 10%",
    "Beans cost more. Only products still on sale should follow.",
    "Filter by a parent",
    {
      action: "update",
      table: "products",
      where: {
        all: [
          { column: "name", via: ["category_id"], op: "eq", value: "Coffee" },
          { column: "discontinued", op: "eq", value: "false" },
        ],
      },
      set: [{ column: "price", value: { adjust: "increase-percent", with: ["10"] } }],
    },
  ),
  example(
    "Recompute order totals",
    "A faulty release counted a line twice, so some totals disagree with their lines.",
    "Sum child rows",
    {
      action: "update",
      table: "orders",
      where: "all-rows",
      set: [{ column: "total", value: SUM_OF_LINES }],
    },
  ),
  example(
    "Delete stale carts",
    "Carts that nobody has touched for 90 days, and the items in them.",
    "Delete with a cascade",
    {
      action: "delete",
      table: "carts",
      where: { all: [{ column: "updated_at", op: "older-than", value: "90 days" }] },
    },
  ),
  example("Hide spam reviews", "Some published reviews are only a link to another shop.", "Search in text", {
    action: "update",
    table: "product_reviews",
    where: { all: [{ column: "title", op: "contains", value: "http://" }] },
    set: [{ column: "published", value: "false" }],
  }),
  example("Remove duplicate customers", "Some people signed up twice. The first account stays.", "Find duplicates", {
    action: "delete",
    table: "customers",
    where: { all: [{ duplicates: ["email"], keep: "first", ignoreCase: true }] },
  }),
];
