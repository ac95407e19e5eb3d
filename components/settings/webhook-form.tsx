"use client";

import type { ReactElement } from "react";
import { z } from "zod";
import type { ActionState } from "@/components/client/use-action";
import { useActionForm } from "@/components/client/use-action-form";
import { Button } from "@/components/ui/controls/button";
import { Checkbox } from "@/components/ui/controls/checkbox";
import { Field, FieldError } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { Select } from "@/components/ui/controls/select";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { DialogActions } from "@/components/ui/overlays/dialog";
import type { WebhookEvent } from "@/server/db/types/webhook";
import type { WebhookChoices } from "@/server/inputs/webhook";
import { webhookChoices, webhookInput } from "@/server/inputs/webhook";
import type { Outcome } from "@/server/kernel/refusal";

export const EVENTS: Record<WebhookEvent, { label: string; hint: string }> = {
  request: { label: "Requests", hint: "Opened, edited or withdrawn." },
  decision: { label: "Decisions", hint: "Approved, rejected, or changes asked for." },
  run: { label: "Ended runs", hint: "Done, failed or cancelled, with or without a review." },
};

const ALL_EVENTS = Object.keys(EVENTS) as WebhookEvent[];

const FOR_NEW = webhookInput.omit({ origin: true });
const FOR_EDIT = webhookChoices.extend({ url: z.string() });

interface WebhookFormProps<Result> {
  /** Absent for a new webhook, which alone is asked for its URL. */
  choices?: WebhookChoices;
  action: ActionState;
  send: (choices: WebhookChoices, url: string) => Promise<Outcome<Result>>;
  onDone: (result: Result) => void;
}

export function WebhookForm<Result>({ choices, action, send, onDone }: WebhookFormProps<Result>): ReactElement {
  const { register, watch, setValue, formState, submit, busy, errorAt, problem } = useActionForm({
    schema: choices ? FOR_EDIT : FOR_NEW,
    defaultValues: { url: "", format: "json", events: ALL_EVENTS, enabled: true, ...choices },
    fields: ["url", "events"],
    action,
    send: ({ url, ...chosen }) => send(chosen, url),
    onDone,
  });
  const events = watch("events");
  const toggle = (event: WebhookEvent, on: boolean): void =>
    setValue(
      "events",
      ALL_EVENTS.filter((each) => (each === event ? on : events.includes(each))),
      { shouldValidate: formState.isSubmitted },
    );
  return (
    <form noValidate onSubmit={submit} className="flex flex-col gap-4">
      {!choices && (
        <Field label="URL" hint="Only its host is shown afterwards." error={errorAt("url")}>
          <Input type="url" placeholder="https://" autoComplete="off" {...register("url")} />
        </Field>
      )}
      <Field label="Format">
        <Select {...register("format")}>
          <option value="json">JSON</option>
          <option value="slack">Slack message</option>
        </Select>
      </Field>
      <fieldset className="flex flex-col gap-2">
        <legend className="mb-1.5 font-medium">Send it</legend>
        {ALL_EVENTS.map((event) => (
          <Checkbox
            key={event}
            {...EVENTS[event]}
            checked={events.includes(event)}
            onCheckedChange={(on) => toggle(event, on)}
          />
        ))}
        <FieldError>{errorAt("events")}</FieldError>
      </fieldset>
      <ProblemMessage problem={problem} />
      <DialogActions>
        <Button type="submit" variant="primary" busy={busy}>
          {choices ? "Save" : "Add webhook"}
        </Button>
      </DialogActions>
    </form>
  );
}
