"use server";

import type { RunStatus } from "@/server/db/types/run";
import type { DecisionInput, ProposalInput } from "@/server/inputs/review";
import { startRun } from "@/server/jobs/start-run";
import type { Outcome } from "@/server/kernel/refusal";
import { type ApprovedRunInput, submissionOfRequest } from "@/server/review/approved-run";
import { openRequest, reviseRequest, withdrawRequest } from "@/server/review/author-actions";
import { commentOnRequest, decideRequest } from "@/server/review/decide";
import { editableRequests, type RequestSummary } from "@/server/review/inbox";
import { serveAction } from "@/server/web/action";

export async function askForReview(database: string, input: ProposalInput): Promise<Outcome<number>> {
  return serveAction(database, "operator", (caller) => openRequest(caller, input));
}

export async function listOwnRequests(database: string): Promise<Outcome<RequestSummary[]>> {
  return serveAction(database, "operator", editableRequests);
}

export async function editRequest(
  database: string,
  id: number,
  revision: number,
  edits: Partial<ProposalInput>,
): Promise<Outcome<void>> {
  return serveAction(database, "operator", (caller) => reviseRequest(caller, id, revision, edits));
}

export async function withdraw(database: string, id: number): Promise<Outcome<void>> {
  return serveAction(database, "operator", (caller) => withdrawRequest(caller, id));
}

export async function decide(database: string, id: number, input: DecisionInput): Promise<Outcome<void>> {
  return serveAction(database, "reviewer", (caller) => decideRequest(caller, id, input));
}

export async function addComment(database: string, id: number, comment: string): Promise<Outcome<void>> {
  return serveAction(database, "operator", (caller) => commentOnRequest(caller, id, comment));
}

export async function runRequest(
  database: string,
  id: number,
  input: ApprovedRunInput,
): Promise<Outcome<{ id: number; status: RunStatus }>> {
  return serveAction(database, "operator", async (caller) => {
    const run = await startRun(caller, await submissionOfRequest(caller, id, input));
    return { id: run.id, status: run.status };
  });
}
