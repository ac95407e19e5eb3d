"use client";

import type { ReactElement, ReactNode } from "react";
import { Controller } from "react-hook-form";
import type { z } from "zod";
import type { ActionState } from "@/components/client/use-action";
import { converted, useActionForm } from "@/components/client/use-action-form";
import { Button } from "@/components/ui/controls/button";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { Segmented } from "@/components/ui/controls/segmented";
import { Textarea } from "@/components/ui/controls/textarea";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { formatCount } from "@/components/ui/number";
import { DialogActions } from "@/components/ui/overlays/dialog";
import { requestTerms } from "@/server/inputs/review";
import type { Outcome } from "@/server/kernel/refusal";

export type RequestTerms = z.output<typeof requestTerms>;

const schema = converted(
  ({ reason, ticket, covers, atMost }: Record<"reason" | "ticket" | "covers" | "atMost", string>) => ({
    reason,
    ticket: ticket.trim() || null,
    atMost: covers === "at-most" ? Number(atMost.replaceAll(",", "")) : null,
  }),
  requestTerms,
);

interface RequestFormProps<Result> {
  terms: RequestTerms;
  /** How many rows it affects now, cascades included. */
  rows: number;
  verb: string;
  action: ActionState;
  send: (terms: RequestTerms) => Promise<Outcome<Result>>;
  onDone: (result: Result) => void;
  children?: ReactNode;
}

/** What an author says beside the work itself. It stands in a dialog. */
export function RequestForm<Result>({
  terms,
  rows,
  verb,
  action,
  send,
  onDone,
  children,
}: RequestFormProps<Result>): ReactElement {
  const { register, control, watch, submit, busy, errorAt, problem } = useActionForm({
    schema,
    defaultValues: {
      reason: terms.reason,
      ticket: terms.ticket ?? "",
      covers: typeof terms.atMost === "number" ? "at-most" : "exactly",
      atMost: String(terms.atMost ?? Math.ceil(rows * 1.1)),
    },
    fields: ["reason", "ticket", "atMost"],
    action,
    send,
    onDone,
  });
  const bounded = watch("covers") === "at-most";
  return (
    <form noValidate onSubmit={submit} className="flex flex-col gap-4">
      {children}
      <Field label="Reason" error={errorAt("reason")}>
        <Textarea rows={2} {...register("reason")} />
      </Field>
      <Field label="Ticket (optional)" error={errorAt("ticket")}>
        <Input type="url" placeholder="https://" {...register("ticket")} />
      </Field>
      <div className="flex flex-col gap-1.5">
        <span className="font-medium">The approval covers</span>
        <Controller
          control={control}
          name="covers"
          render={({ field: { value, onChange } }) => (
            <Segmented
              label="The approval covers"
              value={value}
              onChange={onChange}
              options={[
                { value: "exactly", label: "Exactly these rows" },
                { value: "at-most", label: "At most a number" },
              ]}
            />
          )}
        />
        <p className="text-muted text-xs">
          {bounded
            ? "For a busy table: it runs on whichever rows match then. The reviewer is told so."
            : "If the rows or their values move before it runs, it is refused and you can ask again."}
        </p>
      </div>
      {bounded && (
        <Field
          label="Most rows"
          hint={`Cascades count. It affects ${formatCount(rows)} now.`}
          error={errorAt("atMost")}
        >
          <Input inputMode="numeric" className="w-36" {...register("atMost")} />
        </Field>
      )}
      <ProblemMessage problem={problem} />
      <DialogActions>
        <Button type="submit" variant="primary" busy={busy}>
          {verb}
        </Button>
      </DialogActions>
    </form>
  );
}
