import { setTimeout as sleep } from "node:timers/promises";
import { publicUrl } from "../../auth/origin";
import { toProblem } from "../../catalog/explain-failure";
import { findDatabase } from "../../db/configuration";
import { recoveryLink, setupLink } from "../../people/first-admin";
import { withDatabase } from "../connect/caller";
import { type GlobalOptions, withCaller } from "../connect/chosen-database";
import { describeProblem, printNote, type VerbOutput } from "../terminal/output";

const RETRY_MS = 3000;

/** Waits for the database of the accounts, saying what is wrong with it. Gives the link that creates the admin, if there is none. */
export async function awaitSetupLink(origin: string, signal: AbortSignal): Promise<string | null> {
  const { name, url } = findDatabase();
  let told = "";
  while (!signal.aborted) {
    try {
      const path = await withDatabase(name, url, ({ database }) => setupLink(database));
      if (told) printNote(`Connected to ${name}.`);
      return path && origin + path;
    } catch (error) {
      const trouble = describeProblem(toProblem(error));
      if (trouble !== told) printNote(`${trouble}\nSetwise keeps trying.`);
      told = trouble;
      await sleep(RETRY_MS, null, { signal }).catch(() => {});
    }
  }
  return null;
}

export function recoverAdminVerb(email: string, options: GlobalOptions): Promise<VerbOutput> {
  const origin = publicUrl()?.origin ?? `http://127.0.0.1:${process.env.PORT || 3000}`;
  return withCaller(options, async (caller) => {
    const link = origin + (await recoveryLink(caller, email));
    return { json: { link }, text: `Open this link within an hour. It works once.\n\n  ${link}\n` };
  });
}
