import type { Access } from "../db/schema/accounts";
import { counted } from "../kernel/counted";

/** For the audit trail: "operator, limited to 2 recipes". */
export function describeAccess({ role, formulas, recipes }: Access): string {
  if (role === null) return "no access";
  if (recipes) return `${role}, limited to ${counted(recipes.length, "recipe")}`;
  return formulas && role !== "admin" ? `${role} with formulas` : role;
}
