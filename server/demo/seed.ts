import type { Caller } from "../auth/caller";
import { createDemoAccounts, DEMO_ACCOUNTS } from "../auth/demo-accounts";
import type { Database } from "../db/database";
import { trail } from "../db/schema/audit";
import type { Role } from "../inputs/roles";
import { seedDemoRecipes } from "./recipes";
import { seedReviewDemo } from "./review";

function demoCaller(database: Database, role: Role): Caller {
  const { id, name } = DEMO_ACCOUNTS[role];
  return { database, actor: { id, name, via: "browser", role, formulas: true, recipes: null } };
}

/** Gives a new demo its accounts, recipes, a policy, and a request that waits for review. */
export async function seedDemo(database: Database): Promise<void> {
  await createDemoAccounts(database);
  const [used] = await database.orm.select({ entry: trail.entry }).from(trail).limit(1);
  if (used) return;
  await seedDemoRecipes(demoCaller(database, "admin"));
  await seedReviewDemo(demoCaller(database, "admin"), demoCaller(database, "operator"));
}
