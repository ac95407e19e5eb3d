import type { Actor } from "../auth/caller";
import { isRefusal, Refusal } from "../kernel/refusal";
import { parsePlan } from "../plan/parse/parse";
import type { Filter, Plan, TableName } from "../plan/types";
import { usesFormulas } from "../plan/walk";

function parseAsPlan(table: TableName, where: unknown): Plan {
  try {
    return parsePlan({ version: 1, steps: [{ action: "delete", schema: table.schema, table: table.name, where }] });
  } catch (error) {
    if (!isRefusal(error)) throw error;
    const { code, message, path, ...rest } = error.problem;
    throw new Refusal(code, message, { ...rest, path: path?.slice(["steps", 0, "where"].length) });
  }
}

/** A filter for reading rows, held to the same form, limits and permission as a plan's. Paths start at the filter. */
export function checkedFilter(actor: Actor, table: TableName, input: unknown): Filter {
  const plan = parseAsPlan(table, input);
  if (usesFormulas(plan) && (!actor.formulas || actor.recipes !== null)) {
    throw new Refusal(
      "forbidden",
      "This filter uses a formula, and your account may not write formulas. Ask an admin.",
    );
  }
  const filter = plan.steps[0]?.where;
  if (!filter) throw new Refusal("invalid-request", "The filter is missing.");
  return filter;
}
