import { Ban, Check, Clock, Loader, Pause, X } from "lucide-react";
import type { ReactElement } from "react";
import { Badge } from "@/components/ui/feedback/badge";
import type { RunSummary } from "@/server/audit/history/history";
import type { RunStatus } from "@/server/db/types/run";

export const STATUSES = {
  done: { label: "Done", tone: "success", Icon: Check },
  failed: { label: "Failed", tone: "danger", Icon: X },
  running: { label: "Running", tone: "accent", Icon: Loader },
  queued: { label: "Queued", tone: "neutral", Icon: Clock },
  paused: { label: "Paused", tone: "warning", Icon: Pause },
  cancelled: { label: "Cancelled", tone: "neutral", Icon: Ban },
} as const satisfies Record<RunStatus, unknown>;

export const KINDS: Record<RunSummary["kind"], string> = {
  update: "Update",
  delete: "Delete",
  import: "Import",
  steps: "Several steps",
  undo: "Undo",
};

export function isUnfinished(status: RunStatus): boolean {
  return status === "queued" || status === "running" || status === "paused";
}

export function RunStatusBadge({ status }: { status: RunStatus }): ReactElement {
  const { label, tone, Icon } = STATUSES[status];
  return (
    <Badge tone={tone}>
      <Icon aria-hidden />
      {label}
    </Badge>
  );
}
