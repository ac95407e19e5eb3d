import type { Caller } from "../auth/caller";
import type { Database } from "../db/database";
import type { Role } from "../inputs/roles";

/** Someone who has signed in. Their name is their account's id too. */
export function person(database: Database, name: string, role: Role): Caller {
  return { database, actor: { id: name, name, via: "browser", role, formulas: true, recipes: null } };
}
