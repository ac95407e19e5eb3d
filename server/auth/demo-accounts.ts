import { findDatabase } from "../db/configuration";
import type { Database } from "../db/database";
import { members, users } from "../db/schema/accounts";
import { ROLES, type Role } from "../inputs/roles";
import { isLocalOnly } from "./origin";

export const DEMO_ACCOUNTS: Record<Role, { id: string; name: string; email: string }> = {
  viewer: { id: "demo-viewer", name: "Demo Viewer", email: "viewer@demo.example" },
  operator: { id: "demo-operator", name: "Demo Operator", email: "operator@demo.example" },
  reviewer: { id: "demo-reviewer", name: "Demo Reviewer", email: "reviewer@demo.example" },
  admin: { id: "demo-admin", name: "Demo Admin", email: "admin@demo.example" },
};

export function demoRole(userId: string): Role | undefined {
  return ROLES.find((role) => DEMO_ACCOUNTS[role].id === userId);
}

/** Whether the accounts that need no password may be used. */
export function demoIsOpen(): boolean {
  return findDatabase().demo && isLocalOnly();
}

/** Leaves alone those that exist. */
export async function createDemoAccounts(demo: Database): Promise<void> {
  await demo.orm.insert(users).values(Object.values(DEMO_ACCOUNTS)).onConflictDoNothing();
  const roles = ROLES.map((role) => ({ userId: DEMO_ACCOUNTS[role].id, role, formulas: true }));
  await demo.orm.insert(members).values(roles).onConflictDoNothing();
}
