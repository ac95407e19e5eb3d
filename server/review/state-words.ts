import type { RequestState } from "./types";

/** Each completes "Request 12 …". */
export const STATE_WORDS: Record<RequestState, string> = {
  waiting: "is waiting for approval",
  approved: "is approved",
  expired: "has approvals that have expired",
  "changes-requested": "is waiting for its author's changes",
  rejected: "was rejected",
  withdrawn: "was withdrawn",
  running: "has a run under way",
  done: "has already run",
  drifted: "was refused because its rows have moved",
  failed: "has a run that failed",
  stopped: "has a run that stopped part way",
};

export const CLOSED: readonly RequestState[] = ["rejected", "withdrawn", "done"];

export const DECIDABLE: readonly RequestState[] = ["waiting", "approved", "expired", "failed"];

export const RUNNABLE: readonly RequestState[] = ["approved", "failed"];

export const EDITABLE: readonly RequestState[] = [...DECIDABLE, "changes-requested", "drifted", "stopped"];
