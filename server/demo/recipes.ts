import type { Caller } from "../auth/caller";
import type { Plan } from "../plan/types";
import { saveRecipe } from "../recipes/save";

const REPRICE: Plan = {
  version: 1,
  parameters: [
    { name: "category", type: "integer", label: "Category" },
    { name: "percent", type: "numeric", label: "Increase in percent" },
    { name: "supplier", type: "integer", label: "Only from this supplier", required: false },
  ],
  steps: [
    {
      action: "update",
      table: "products",
      where: {
        all: [
          { column: "category_id", op: "eq", value: { parameter: "category" } },
          { column: "supplier_id", op: "eq", value: { parameter: "supplier" } },
          { column: "discontinued", op: "eq", value: "false" },
        ],
      },
      set: [{ column: "price", value: { adjust: "increase-percent", with: [{ parameter: "percent" }] } }],
    },
  ],
};

const CANCEL: Plan = {
  version: 1,
  parameters: [
    { name: "age", type: "interval", label: "Placed more than this long ago" },
    { name: "note", type: "text", label: "Note on the order", required: false },
  ],
  steps: [
    {
      action: "update",
      table: "orders",
      where: {
        all: [
          { column: "status", op: "eq", value: "pending" },
          { column: "placed_at", op: "older-than", value: { parameter: "age" } },
        ],
      },
      set: [
        { column: "status", value: "cancelled" },
        { column: "note", value: { parameter: "note" } },
      ],
    },
  ],
};

export async function seedDemoRecipes(author: Caller): Promise<void> {
  await saveRecipe(author, {
    name: "Raise a category's prices",
    description: "Leaves discontinued products alone.",
    plan: REPRICE,
  });
  await saveRecipe(author, {
    name: "Cancel unpaid orders",
    description: "For orders that have been pending too long.",
    plan: CANCEL,
  });
}
