import type { Database } from "../db/database";
import type { Role } from "../inputs/roles";
import { ROLES } from "../inputs/roles";
import { Refusal } from "../kernel/refusal";

/** Who is acting, with their rights in one database. */
export interface Actor {
  /** The account; null on the command line. */
  id: string | null;
  name: string;
  via: "browser" | "command";
  role: Role;
  /** May write formulas and paste SQL. */
  formulas: boolean;
  /** The only recipes that they may run, or null where they may run anything. */
  recipes: number[] | null;
}

/** What the browser and the command line both hand to the functions that they call. */
export interface Caller {
  database: Database;
  actor: Actor;
}

export function hasRole(actor: Pick<Actor, "role">, role: Role): boolean {
  return ROLES.indexOf(actor.role) >= ROLES.indexOf(role);
}

export function requireRole(actor: Actor, role: Role): void {
  if (hasRole(actor, role)) return;
  throw new Refusal("forbidden", `This needs the ${role} role, and yours is ${actor.role}. Ask an admin.`);
}
