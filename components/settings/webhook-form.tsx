"use client";

import type { ReactElement } from "react";
import { useForm } from "react-hook-form";
import { Button } from "@/components/ui/controls/button";
import { Checkbox } from "@/components/ui/controls/checkbox";
import { Field, FieldError } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { Select } from "@/components/ui/controls/select";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { DialogActions } from "@/components/ui/overlays/dialog";
import type { WebhookEvent } from "@/server/db/types/webhook";
import type { Problem } from "@/server/kernel/refusal";
import type { WebhookChoices } from "@/server/webhooks/settings";

export const EVENTS: Record<WebhookEvent, { label: string; hint: string }> = {
  request: { label: "Requests", hint: "Opened, edited or withdrawn." },
  decision: { label: "Decisions", hint: "Approved, rejected, or changes asked for." },
  run: { label: "Ended runs", hint: "Done, failed or cancelled, with or without a review." },
};

const ALL_EVENTS = Object.keys(EVENTS) as WebhookEvent[];

interface WebhookFormProps {
  /** Absent for a new webhook, which alone is asked for its URL. */
  choices?: WebhookChoices;
  busy: boolean;
  problem: Problem | null;
  onSubmit: (choices: WebhookChoices, url: string) => void;
}

export function WebhookForm({ choices, busy, problem, onSubmit }: WebhookFormProps): ReactElement {
  const { register, watch, setValue, handleSubmit } = useForm<WebhookChoices & { url: string }>({
    defaultValues: { url: "", format: "json", events: ALL_EVENTS, enabled: true, ...choices },
  });
  const events = watch("events");
  const field = problem?.path?.[0];
  const toggle = (event: WebhookEvent, on: boolean): void =>
    setValue(
      "events",
      ALL_EVENTS.filter((each) => (each === event ? on : events.includes(each))),
    );
  return (
    <form
      noValidate
      onSubmit={handleSubmit(({ url, ...chosen }) => onSubmit(chosen, url))}
      className="flex flex-col gap-4"
    >
      {!choices && (
        <Field label="URL" hint="Only its host is shown afterwards." error={field === "url" && problem?.message}>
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
        <FieldError>{field === "events" && problem?.message}</FieldError>
      </fieldset>
      {field !== "url" && field !== "events" && <ProblemMessage problem={problem} />}
      <DialogActions>
        <Button type="submit" variant="primary" busy={busy}>
          {choices ? "Save" : "Add webhook"}
        </Button>
      </DialogActions>
    </form>
  );
}
