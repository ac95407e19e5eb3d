"use server";

import type { Outcome } from "@/server/kernel/refusal";
import { changeAccess, invite, withdrawInvitation } from "@/server/people/change-access";
import { issueReset, setDisabled } from "@/server/people/change-account";
import { serveAction } from "@/server/web/action";

export async function inviteAction(database: string, input: unknown): Promise<Outcome<string>> {
  return serveAction(database, "admin", (caller) => invite(caller, input));
}

export async function withdrawInvitationAction(database: string, id: unknown): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => withdrawInvitation(caller, id));
}

export async function changeAccessAction(database: string, input: unknown): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => changeAccess(caller, input));
}

export async function setDisabledAction(database: string, input: unknown): Promise<Outcome<void>> {
  return serveAction(database, "admin", (caller) => setDisabled(caller, input));
}

export async function issueResetAction(database: string, userId: unknown): Promise<Outcome<string>> {
  return serveAction(database, "admin", (caller) => issueReset(caller, userId));
}
