import { vi } from "vitest";
import type { Caller } from "../auth/caller";
import { actorIn } from "../auth/members";
import { signedInPerson } from "../auth/session";
import { getDatabase } from "../db/registry";
import type { Role } from "../inputs/roles";
import { invite } from "../people/change-access";
import { setupLink } from "../people/first-admin";
import { acceptWelcome } from "../people/welcome";
import { afterFile } from "./clean-up";
import { createTestDatabase, type TestDatabase } from "./database";

export const PASSWORD = "correct horse battery";

let installations = 0;

/** Configures two fresh databases, as the environment would. The first holds the accounts. */
export async function createInstallation(): Promise<[TestDatabase, TestDatabase]> {
  const [first, second] = [`first${++installations}`, `second${installations}`];
  vi.unstubAllEnvs();
  vi.stubEnv("DATABASE_URL", "");
  vi.stubEnv("SETWISE_DATABASES", `${first},${second}`);
  const made = await Promise.all([createTestDatabase(), createTestDatabase()]);
  vi.stubEnv(`SETWISE_DATABASE_${first.toUpperCase()}_URL`, made[0].url);
  vi.stubEnv(`SETWISE_DATABASE_${second.toUpperCase()}_URL`, made[1].url);
  const register = async (name: string, test: TestDatabase): Promise<TestDatabase> => {
    const database = await getDatabase(name);
    afterFile(async () => void database.close());
    return { ...test, database, caller: { ...test.caller, database } };
  };
  return [await register(first, made[0]), await register(second, made[1])];
}

/** What a browser sends back after an answer that set these cookies. */
export function browserWith(answer: Headers): Headers {
  return new Headers({
    cookie: answer
      .getSetCookie()
      .map((cookie) => cookie.split(";")[0])
      .join("; "),
  });
}

export async function openLink(path: string | null, fields: object, browser = new Headers()): Promise<Headers> {
  return browserWith((await acceptWelcome(browser, path?.split("/").at(-1) ?? "", fields)).cookies);
}

/** What `identify` would make of this browser's next request. */
export async function callerOf(browser: Headers, { database }: Pick<Caller, "database">): Promise<Caller | null> {
  const person = await signedInPerson(browser, database.name);
  const actor = person && (await actorIn(database, person));
  return actor && { database, actor };
}

export type SignedIn = Caller & { id: string; browser: Headers };

export async function signedIn(browser: Headers, where: Pick<Caller, "database">): Promise<SignedIn> {
  const caller = await callerOf(browser, where);
  if (!caller?.actor.id) throw new Error("This browser is not signed in, or has no role there.");
  return { ...caller, id: caller.actor.id, browser };
}

export async function firstAdmin(first: TestDatabase): Promise<SignedIn> {
  const fields = { name: "admin", email: "admin@example.com", password: PASSWORD };
  return signedIn(await openLink(await setupLink(first.database), fields), first);
}

/** Invites `name@example.com`, who accepts. */
export async function join(admin: Caller, name: string, role: Role): Promise<SignedIn> {
  const path = await invite(admin, { email: `${name}@example.com`, access: { role, formulas: false, recipes: null } });
  return signedIn(await openLink(path, { name, password: PASSWORD }), admin);
}
