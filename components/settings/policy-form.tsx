"use client";

import { useRouter } from "next/navigation";
import type { ReactElement, ReactNode } from "react";
import { z } from "zod";
import { savePolicy } from "@/app/[database]/settings/policy/actions";
import { useConsole } from "@/components/client/console";
import { converted, useActionForm } from "@/components/client/use-action-form";
import { Checkbox } from "@/components/ui/controls/checkbox";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { Segmented } from "@/components/ui/controls/segmented";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { toast } from "@/components/ui/overlays/toast";
import { policyTerms } from "@/server/inputs/policy";
import type { TableName } from "@/server/plan/types";
import type { PolicyTerms } from "@/server/policy/judge";

const WHEN = [
  { value: "never", label: "Never" },
  { value: "sometimes", label: "For some changes" },
  { value: "always", label: "Always" },
] as const;

interface Values extends Record<"aboveRows" | "approvers" | "approvalHours" | "maxRows", string> {
  when: (typeof WHEN)[number]["value"];
  deletes: boolean;
}

function toValues(terms: PolicyTerms): Values {
  return {
    when: terms.always ? "always" : terms.deletes || terms.aboveRows !== null ? "sometimes" : "never",
    deletes: terms.deletes,
    aboveRows: String(terms.aboveRows ?? ""),
    approvers: String(terms.approvers),
    approvalHours: String(terms.approvalHours),
    maxRows: String(terms.maxRows ?? ""),
  };
}

function toTerms(values: Values, stored: PolicyTerms): PolicyTerms {
  const number = (text: string): number | null => (text.trim() === "" ? null : Number(text.replaceAll(",", "")));
  const some = values.when === "sometimes";
  const never = values.when === "never";
  return {
    always: values.when === "always",
    deletes: some && values.deletes,
    aboveRows: some ? number(values.aboveRows) : null,
    approvers: never ? stored.approvers : (number(values.approvers) ?? 0),
    approvalHours: never ? stored.approvalHours : (number(values.approvalHours) ?? 0),
    maxRows: number(values.maxRows),
  };
}

/** The server stores "for some changes" with neither case as "never", which is not what was meant. */
const checkedValues = z
  .custom<Values>()
  .refine(({ when, deletes, aboveRows }) => when !== "sometimes" || deletes || aboveRows.trim() !== "", {
    path: ["aboveRows"],
    message: "Give a number of rows, or tick “Every delete”.",
  });

interface PolicyFormProps {
  table: TableName | null;
  terms: PolicyTerms;
  onSaved?: () => void;
  /** The form's foot, with its submit button. */
  foot: (busy: boolean) => ReactNode;
}

export function PolicyForm({ table, terms, onSaved, foot }: PolicyFormProps): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const { register, watch, setValue, submit, busy, errorAt, problem } = useActionForm({
    schema: checkedValues.pipe(converted((values: Values) => toTerms(values, terms), policyTerms)),
    defaultValues: toValues(terms),
    fields: ["aboveRows", "approvers", "approvalHours", "maxRows"],
    send: (chosen) => savePolicy(database, { table, terms: chosen }),
    onDone: () => {
      toast("Policy saved", "success");
      onSaved?.();
      router.refresh();
    },
  });
  const { when, deletes } = watch();
  const numeric = { inputMode: "numeric", className: "w-36" } as const;
  return (
    <form noValidate onSubmit={submit} className="flex flex-col gap-4">
      <div className="flex flex-col gap-1.5">
        <span className="font-medium">Ask for a review</span>
        <Segmented label="Ask for a review" value={when} onChange={(value) => setValue("when", value)} options={WHEN} />
      </div>
      {when === "sometimes" && (
        <div className="flex flex-col gap-3 border-l-2 pl-4">
          <Checkbox
            label="Every delete"
            hint="Also one that comes by a cascade."
            checked={deletes}
            onCheckedChange={(value) => setValue("deletes", value)}
          />
          <Field
            label="Above this many rows"
            hint="Counted over the whole change: every step and cascade."
            error={errorAt("aboveRows")}
          >
            <Input {...numeric} {...register("aboveRows")} />
          </Field>
        </div>
      )}
      {when !== "never" && (
        <div className="flex flex-wrap gap-x-8 gap-y-4">
          <Field label="Approvers" hint="The author never counts." error={errorAt("approvers")}>
            <Input {...numeric} {...register("approvers")} />
          </Field>
          <Field label="Hours that an approval holds" error={errorAt("approvalHours")}>
            <Input {...numeric} {...register("approvalHours")} />
          </Field>
        </div>
      )}
      <Field
        label="Cap on rows"
        hint="A larger change is refused, approved or not. Leave it empty for no cap."
        error={errorAt("maxRows")}
      >
        <Input {...numeric} placeholder="No cap" {...register("maxRows")} />
      </Field>
      <ProblemMessage problem={problem} />
      {foot(busy)}
    </form>
  );
}
