import { z } from "zod";
import { type Caller, requireRole } from "../auth/caller";
import { currentCatalog } from "../catalog/load";
import { Refusal } from "../kernel/refusal";
import type { Plan } from "../plan/types";
import { planFromSql } from "../sql/pasted/plan-from-sql";

export async function convertSql({ database, actor }: Caller, input: unknown): Promise<Plan> {
  requireRole(actor, "operator");
  if (!actor.formulas || actor.recipes) {
    throw new Refusal("forbidden", "Pasting SQL needs the permission to write formulas and SQL. Ask an admin.");
  }
  const { text } = z.strictObject({ text: z.string() }).parse(input);
  return planFromSql(text, await currentCatalog(database));
}
