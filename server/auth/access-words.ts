import type { Access } from "../db/schema/accounts";

/** For the audit trail: "operator, limited to 2 recipes". */
export function describeAccess({ role, formulas, recipes }: Access): string {
  if (role === null) return "no access";
  if (recipes) return `${role}, limited to ${recipes.length} ${recipes.length === 1 ? "recipe" : "recipes"}`;
  return formulas && role !== "admin" ? `${role} with formulas` : role;
}
