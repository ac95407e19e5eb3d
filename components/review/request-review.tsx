"use client";

import { GitPullRequest } from "lucide-react";
import { useRouter, useSearchParams } from "next/navigation";
import { type ReactElement, useState, useTransition } from "react";
import { askForReview, editRequest, listOwnRequests } from "@/app/[database]/reviews/actions";
import { callAction } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useAction } from "@/components/client/use-action";
import { Button } from "@/components/ui/controls/button";
import { Field } from "@/components/ui/controls/field";
import { Select } from "@/components/ui/controls/select";
import { Dialog } from "@/components/ui/overlays/dialog";
import type { RunOptions } from "@/server/db/types/run";
import type { Preview } from "@/server/engine/types";
import type { Outcome } from "@/server/kernel/refusal";
import type { Work } from "@/server/plan/work";
import type { RequestSummary } from "@/server/review/inbox";
import { footprintRows, footprintText } from "./footprint-text";
import { RequestForm, type RequestTerms } from "./request-form";

interface RequestReviewProps {
  work: Work;
  preview: Preview;
  reason: string;
  options: RunOptions;
}

/** Stands in place of the run button. `?request=` in the address names a request that this is an edit of. */
export function RequestReview({ work, preview, reason, options }: RequestReviewProps): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const editing = Number(useSearchParams().get("request"));
  const action = useAction();
  const [leaving, leave] = useTransition();
  const [open, setOpen] = useState(false);
  const [own, setOwn] = useState<RequestSummary[]>([]);
  const [chosen, setChosen] = useState(editing);
  const target = own.find((request) => request.id === chosen);

  const toggle = async (next: boolean): Promise<void> => {
    if (next) {
      const loading = callAction(() => listOwnRequests(database)).then((found) => found.ok && setOwn(found.value));
      // An edit starts from its request's reason and ticket, so those have to be here first.
      if (editing) await loading;
    }
    setOpen(next);
  };
  const send = async (terms: RequestTerms): Promise<Outcome<number>> => {
    const input = { ...terms, work, options };
    if (!target) return askForReview(database, input);
    const edited = await editRequest(database, target.id, target.revision, input);
    return edited.ok ? { ok: true, value: target.id } : edited;
  };

  return (
    <Dialog
      title="Request review"
      description={`${footprintText(preview.footprint)}.`}
      open={open}
      onOpenChange={toggle}
      trigger={
        <Button variant="primary">
          <GitPullRequest aria-hidden />
          Request review
        </Button>
      }
    >
      <RequestForm
        key={target?.id}
        terms={{
          reason: reason || (target?.reason ?? ""),
          ticket: target?.ticket ?? null,
          atMost: options.guard?.atMost ?? target?.atMost ?? null,
        }}
        rows={footprintRows(preview.footprint)}
        verb={target ? `Update request ${target.id}` : "Send request"}
        action={{ ...action, busy: action.busy || leaving }}
        send={send}
        onDone={(id) => leave(() => router.push(paths.review(database, id)))}
      >
        {own.length > 0 && (
          <Field label="Send as" hint={target && "This voids the approvals that it has."}>
            <Select value={target?.id ?? 0} onChange={(event) => setChosen(Number(event.target.value))}>
              <option value={0}>A new request</option>
              {own.map((request) => (
                <option key={request.id} value={request.id}>
                  An edit of request {request.id}: {request.summary.slice(0, 70)}
                </option>
              ))}
            </Select>
          </Field>
        )}
      </RequestForm>
    </Dialog>
  );
}
