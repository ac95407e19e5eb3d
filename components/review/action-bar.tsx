"use client";

import { useRouter } from "next/navigation";
import { type ReactElement, useState, useTransition } from "react";
import { editRequest, runRequest } from "@/app/[database]/reviews/actions";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useAction } from "@/components/client/use-action";
import { Button } from "@/components/ui/controls/button";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { plural } from "@/components/ui/number";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import type { RequestView } from "@/server/review/view";
import { DecisionDialog } from "./decision-dialog";
import { footprintText } from "./footprint-text";
import type { LiveInspection } from "./use-inspection";

function nextStep(request: RequestView, live: LiveInspection, moved: boolean): string {
  const { state, own, author, may } = request;
  if (state === "stopped") return "See its run for what was changed.";
  if (state === "changes-requested") return own ? "Edit it to ask again." : `Waiting for ${author} to edit it.`;
  if (moved) return own ? "Ask again, on the rows as they are now." : `${author} has to ask again.`;
  if (may.approve && !live.inspection)
    return live.problem ? "Nobody can approve rows that they cannot see." : "Loading the rows…";
  if (state === "approved" || state === "failed") return "Approved, and ready to run.";
  const missing = `It needs ${plural(request.approvers - request.approvals.length, request.approvals.length > 0 ? "more approval" : "approval")}`;
  return own ? `${missing}. Nobody approves their own.` : `${missing}.`;
}

/** What the reader can do next. It stays in sight, since on a phone the rows are several screens long. */
export function ActionBar({ request, live }: { request: RequestView; live: LiveInspection }): ReactElement {
  const { database, databases } = useConsole();
  const router = useRouter();
  const { run, busy, problem } = useAction();
  const [settling, settle] = useTransition();
  const [confirming, setConfirming] = useState(false);
  const { id, present, may, state } = request;
  const moved = state === "drifted" || Boolean(live.inspection?.drift);
  const footprint = live.inspection?.preview.footprint ?? present.outline.footprint;
  const deletes = footprint.some((part) => part.action === "delete" && part.rows > 0);

  const start = async (): Promise<void> => {
    const outcome = await run(() => runRequest(database, id, { revision: present.revision, after: request.run?.id }));
    settle(() => {
      if (outcome.ok && outcome.value.status !== "failed") return router.push(paths.run(database, outcome.value.id));
      setConfirming(false);
      router.refresh();
    });
  };
  const askAgain = async (): Promise<void> => {
    if ((await run(() => editRequest(database, id, present.revision, {}))).ok) settle(router.refresh);
  };
  // A refusal that became a run is told at the top of the page.
  const told = problem?.message === request.run?.problem?.message;

  return (
    <section aria-label="Next step" className="sticky bottom-0 z-10 mt-auto shrink-0 border-t bg-surface">
      <div className="mx-auto flex max-w-6xl flex-wrap items-center gap-x-4 gap-y-2 px-4 py-3 md:px-8">
        {!told && <ProblemMessage className="w-full" problem={problem} />}
        <p className="wrap-anywhere grow text-muted">{nextStep(request, live, moved)}</p>
        <div className="flex flex-wrap gap-2 max-sm:w-full max-sm:*:h-10 max-sm:*:grow">
          {may.reject && <DecisionDialog request={request} decision="rejected" onMoved={live.reload} />}
          {may.askChanges && <DecisionDialog request={request} decision="changes-requested" onMoved={live.reload} />}
          {may.approve && (
            <DecisionDialog
              request={request}
              decision="approved"
              disabled={moved || !live.inspection}
              onMoved={live.reload}
            />
          )}
          {may.edit && state !== "stopped" && moved && (
            <Button variant="primary" busy={busy || settling} onClick={askAgain}>
              Ask again
            </Button>
          )}
          {may.run && !moved && (
            <Dialog
              title={`Run request ${id} on ${databases.find((each) => each.name === database)?.label ?? database}`}
              description={`${footprintText(footprint)}.`}
              open={confirming}
              onOpenChange={setConfirming}
              trigger={<Button variant="primary">{state === "failed" ? "Run again" : "Run"}</Button>}
            >
              <DialogActions>
                <Button variant={deletes ? "danger" : "primary"} busy={busy || settling} onClick={start}>
                  Run now
                </Button>
              </DialogActions>
            </Dialog>
          )}
        </div>
      </div>
    </section>
  );
}
