import { cookies, headers } from "next/headers";
import { notFound, redirect } from "next/navigation";
import type { Caller } from "../auth/caller";
import { hasRole } from "../auth/caller";
import { ownPath } from "../auth/origin";
import { transaction } from "../db/transaction";
import type { Role } from "../inputs/roles";
import { isRefusal, Refusal } from "../kernel/refusal";
import { identify } from "./identify";

export async function redirectToSignIn(): Promise<never> {
  const next = ownPath((await headers()).get("x-path"));
  redirect(next === "/" ? "/sign-in" : `/sign-in?${new URLSearchParams({ next })}`);
}

/** Every page starts with this. */
export async function pageCaller(databaseName: string, role: Role = "viewer"): Promise<Caller> {
  const found = await identify(databaseName);
  if (!found.ok) {
    const { code, message } = found.problem;
    if (code === "signed-out") await redirectToSignIn();
    // The layout says why. Anything else thrown here would be logged as a fault.
    if (code === "unknown-database" || code === "no-access") notFound();
    throw new Refusal(code, message);
  }
  const { database, actor } = found.value;
  if (!hasRole(actor, role)) redirect(`/${database.name}/denied?needs=${role}`);
  return { database, actor };
}

/** The zone that this browser chose, if PostgreSQL knows it; else the database's. */
export async function pageTimeZone({ database }: Caller): Promise<string> {
  const zoneWith = (timeZone?: string): Promise<string> =>
    transaction(database, { mode: "read", timeZone }, async (tx) => tx.timeZone);
  const chosen = (await cookies()).get("setwise-time-zone")?.value ?? "";
  return zoneWith(/^[\w/+-]+$/.test(chosen) ? chosen : undefined).catch((error: unknown) => {
    if (isRefusal(error) && error.problem.code === "unknown-time-zone") return zoneWith();
    throw error;
  });
}
