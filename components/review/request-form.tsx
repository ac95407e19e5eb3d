"use client";

import type { ReactElement, ReactNode } from "react";
import { Controller, useForm } from "react-hook-form";
import { Button } from "@/components/ui/controls/button";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { Segmented } from "@/components/ui/controls/segmented";
import { Textarea } from "@/components/ui/controls/textarea";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { formatCount } from "@/components/ui/number";
import { DialogActions } from "@/components/ui/overlays/dialog";
import type { Problem } from "@/server/kernel/refusal";

export interface RequestTerms {
  reason: string;
  ticket: string | null;
  atMost: number | null;
}

interface RequestFormProps {
  terms: RequestTerms;
  /** How many rows it affects now, cascades included. */
  rows: number;
  submit: string;
  busy: boolean;
  problem: Problem | null;
  onSubmit: (terms: RequestTerms) => void;
  children?: ReactNode;
}

/** What an author says beside the work itself. It stands in a dialog. */
export function RequestForm({
  terms,
  rows,
  submit,
  busy,
  problem,
  onSubmit,
  children,
}: RequestFormProps): ReactElement {
  const { register, control, watch, handleSubmit } = useForm({
    defaultValues: {
      reason: terms.reason,
      ticket: terms.ticket ?? "",
      covers: terms.atMost === null ? "exactly" : "at-most",
      atMost: String(terms.atMost ?? Math.ceil(rows * 1.1)),
    },
  });
  const bounded = watch("covers") === "at-most";
  const field = String(problem?.path?.[0]);
  const error = (name: keyof RequestTerms): string | undefined => (field === name ? problem?.message : undefined);
  const send = handleSubmit(({ reason, ticket, atMost }) =>
    onSubmit({ reason, ticket: ticket.trim() || null, atMost: bounded ? Number(atMost.replaceAll(",", "")) : null }),
  );
  return (
    <form noValidate onSubmit={send} className="flex flex-col gap-4">
      {children}
      <Field label="Reason" error={error("reason")}>
        <Textarea rows={2} {...register("reason")} />
      </Field>
      <Field label="Ticket (optional)" error={error("ticket")}>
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
        <Field label="Most rows" hint={`Cascades count. It affects ${formatCount(rows)} now.`} error={error("atMost")}>
          <Input inputMode="numeric" className="w-36" {...register("atMost")} />
        </Field>
      )}
      {!Object.hasOwn(terms, field) && <ProblemMessage problem={problem} />}
      <DialogActions>
        <Button type="submit" variant="primary" busy={busy}>
          {submit}
        </Button>
      </DialogActions>
    </form>
  );
}
