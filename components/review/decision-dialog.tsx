"use client";

import { useRouter } from "next/navigation";
import { type ReactElement, useState } from "react";
import { decide } from "@/app/[database]/reviews/actions";
import { useConsole } from "@/components/client/console";
import { converted, useActionForm } from "@/components/client/use-action-form";
import { Button } from "@/components/ui/controls/button";
import { Field } from "@/components/ui/controls/field";
import { Textarea } from "@/components/ui/controls/textarea";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { plural } from "@/components/ui/number";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import type { Decision } from "@/server/db/types/review";
import { decisionInput } from "@/server/inputs/review";
import type { RequestView } from "@/server/review/view";
import { footprintText } from "./footprint-text";

const WORDS = {
  approved: { verb: "Approve", label: "Comment (optional)", variant: "primary" },
  "changes-requested": { verb: "Ask for changes", label: "What should change?", variant: "primary" },
  rejected: { verb: "Reject", label: "Why?", variant: "danger" },
} as const;

interface DecisionDialogProps {
  request: RequestView;
  decision: Decision;
  disabled?: boolean;
  onMoved: () => void;
}

export function DecisionDialog({ request, decision, disabled, onMoved }: DecisionDialogProps): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  // The revision that was on screen when the dialog opened, whatever has loaded since.
  const [revision, setRevision] = useState<number | null>(null);
  const { verb, label, variant } = WORDS[decision];
  const { outline, options } = request.present;
  const atMost = options.guard?.atMost;
  const covers =
    atMost === undefined
      ? "exactly these rows and values"
      : `whichever rows match then, up to ${plural(atMost, "row")}`;
  const description = {
    approved: `${footprintText(outline.footprint)}. Your approval covers one run, of ${covers}.`,
    "changes-requested": `It cannot run until ${request.author} has edited it and it is approved again.`,
    rejected: "This closes the request for good.",
  }[decision];

  const { register, reset, submit, busy, errorAt, problem } = useActionForm({
    schema: converted(
      ({ comment }: { comment: string }) => ({ revision: revision ?? 0, decision, comment }),
      decisionInput,
    ),
    defaultValues: { comment: "" },
    fields: ["comment"],
    send: (input) => decide(database, request.id, input),
    onDone: (): void => {
      setRevision(null);
      reset();
      router.refresh();
    },
    onRefused: ({ code }) => {
      if (code === "rows-moved") onMoved();
      if (code === "request-edited") router.refresh();
    },
  });
  return (
    <Dialog
      title={decision === "changes-requested" ? `${verb} to request ${request.id}` : `${verb} request ${request.id}`}
      description={description}
      open={revision !== null}
      onOpenChange={(open) => setRevision(open ? request.present.revision : null)}
      trigger={
        <Button variant={decision === "approved" ? "primary" : "secondary"} disabled={disabled}>
          {verb}
        </Button>
      }
    >
      <form onSubmit={submit} className="flex flex-col gap-3">
        <Field label={label} error={errorAt("comment")}>
          <Textarea rows={3} {...register("comment")} />
        </Field>
        <ProblemMessage problem={problem} />
        <DialogActions>
          <Button type="submit" variant={variant} busy={busy}>
            {verb}
          </Button>
        </DialogActions>
      </form>
    </Dialog>
  );
}
