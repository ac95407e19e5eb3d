import type { ReactElement } from "react";
import { Badge } from "@/components/ui/feedback/badge";
import type { Tone } from "@/components/ui/feedback/tone";
import type { RequestState } from "@/server/review/types";

const STATES: Record<RequestState, [string, Tone]> = {
  waiting: ["Waiting for review", "accent"],
  approved: ["Approved", "success"],
  expired: ["Approval expired", "warning"],
  "changes-requested": ["Changes requested", "warning"],
  rejected: ["Rejected", "danger"],
  withdrawn: ["Withdrawn", "neutral"],
  running: ["Running", "accent"],
  done: ["Done", "neutral"],
  drifted: ["Rows moved", "warning"],
  failed: ["Run failed", "danger"],
  stopped: ["Stopped part way", "danger"],
};

export function RequestStateBadge({ state }: { state: RequestState }): ReactElement {
  const [label, tone] = STATES[state];
  return <Badge tone={tone}>{label}</Badge>;
}
