"use client";

import { zodResolver } from "@hookform/resolvers/zod";
import { type BaseSyntheticEvent, useState } from "react";
import { type DefaultValues, type FieldValues, get, type Path, type UseFormReturn, useForm } from "react-hook-form";
import { z } from "zod";
import type { Outcome, Problem } from "@/server/kernel/refusal";
import { type ActionState, useAction } from "./use-action";

interface ActionFormOptions<Values extends FieldValues, Input, Result> {
  /** From `server/inputs`, so that the form and the server check the same rules. */
  schema: z.ZodType<Input, Values>;
  /** A field that has none keeps what was typed into it before the page's scripts had loaded. */
  defaultValues?: DefaultValues<Values>;
  /** Those that show their own error. Any other error becomes `problem`, so that none goes unseen. */
  fields: NoInfer<Path<Values>>[];
  /** Where other calls share the form's busy state and problem, or its own call may outlast the form. */
  action?: ActionState;
  send: (input: Input) => Promise<Outcome<Result>>;
  onDone?: (result: Result, input: Input) => void | Promise<void>;
  onRefused?: (problem: Problem) => void;
}

type ActionForm<Values extends FieldValues, Input> = UseFormReturn<Values, unknown, Input> & {
  submit: (event?: BaseSyntheticEvent) => Promise<void>;
  busy: boolean;
  errorAt: (field: Path<Values>) => string | undefined;
  problem: Problem | null;
};

/** The schema of a form whose values are not yet what the server takes, such as numbers that are still text. */
export function converted<Values, Schema extends z.ZodType>(
  convert: (values: Values) => z.input<Schema>,
  schema: Schema,
): z.ZodType<z.output<Schema>, Values> {
  return z.pipe(z.transform(convert), schema as z.ZodType<z.output<Schema>, Awaited<z.input<Schema>>>);
}

function firstMessage(errors: unknown): string | undefined {
  if (typeof errors !== "object" || errors === null) return undefined;
  if ("message" in errors && typeof errors.message === "string") return errors.message;
  return Object.values(errors).map(firstMessage).find(Boolean);
}

/** A form that is checked against its schema and then sent to the server. Either one's error sits at its field. */
export function useActionForm<Values extends FieldValues, Input, Result>({
  schema,
  defaultValues,
  fields,
  action,
  send,
  onDone,
  onRefused,
}: ActionFormOptions<Values, Input, Result>): ActionForm<Values, Input> {
  const form = useForm<Values, unknown, Input>({ resolver: zodResolver(schema), defaultValues });
  const { errors, isSubmitting } = form.formState;
  const own = useAction();
  const { run, busy, problem } = action ?? own;
  // A refusal that is shown at its field, or that is about values which have been submitted over.
  const [dismissed, dismiss] = useState<Problem | null>(null);

  const sendValid = async (input: Input): Promise<void> => {
    const outcome = await run(() => send(input));
    if (outcome.ok) return onDone?.(outcome.value, input);
    const { path, message } = outcome.problem;
    const field = fields.find((each) => each === path?.[0]);
    if (field) {
      form.setError(field, { message }, { shouldFocus: true });
      dismiss(outcome.problem);
    }
    onRefused?.(outcome.problem);
  };

  const submit = (event?: BaseSyntheticEvent): Promise<void> => {
    // Some password managers fill a field in without an event.
    for (const field of fields) {
      const input = event?.target instanceof HTMLFormElement && event.target.elements.namedItem(field);
      if (input instanceof HTMLInputElement) form.setValue(field, input.value as Values[typeof field]);
    }
    return form.handleSubmit(sendValid, () => dismiss(problem))(event);
  };

  const elsewhere = firstMessage(
    Object.entries(errors).flatMap(([name, error]) => (fields.some((field) => field === name) ? [] : [error])),
  );
  return {
    ...form,
    submit,
    busy: isSubmitting || busy,
    errorAt: (field) => firstMessage(get(errors, field)),
    problem: elsewhere ? { code: "invalid-request", message: elsewhere } : problem === dismissed ? null : problem,
  };
}
