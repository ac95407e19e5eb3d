import { parseSetCookieHeader } from "better-auth/cookies";
import { DEMO_ACCOUNTS } from "../server/auth/demo-accounts";
import { startSession } from "../server/auth/sign-in";
import { withDatabase } from "../server/cli/connect/caller";
import { ROLES, type Role } from "../server/inputs/roles";

export type Sessions = Record<Role, { name: string; value: string; url: string; httpOnly: true }[]>;

/** The demo as its owner, from the superuser's connection string. */
export function shopUrl(server: string): string {
  return Object.assign(new URL(server), { pathname: "shop", username: "shop", password: "shop" }).href;
}

/** Signs each of the demo's accounts in to a console, and gives the cookies that all of its tests then share. */
export function signInEveryRole({ url, server }: { url: string; server: string }): Promise<Sessions> {
  return withDatabase("shop", shopUrl(server), async ({ database }) => {
    const sessions = {} as Sessions;
    for (const role of ROLES) {
      const headers = await startSession(database, new Headers(), DEMO_ACCOUNTS[role].id);
      const cookies = [...parseSetCookieHeader(headers.get("set-cookie") ?? "")];
      sessions[role] = cookies.map(([name, { value }]) => ({
        name,
        value: encodeURIComponent(value),
        url,
        httpOnly: true,
      }));
    }
    return sessions;
  });
}
