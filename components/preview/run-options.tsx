"use client";

import { SlidersHorizontal } from "lucide-react";
import type { ReactElement } from "react";
import type { UseFormReturn } from "react-hook-form";
import { useConsole } from "@/components/client/console";
import { Button } from "@/components/ui/controls/button";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { Segmented } from "@/components/ui/controls/segmented";
import { Switch } from "@/components/ui/controls/switch";
import { Callout } from "@/components/ui/feedback/callout";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import type { ReadSettings, RunSettings } from "./run-settings";

interface RunOptionsProps {
  form: UseFormReturn<RunSettings>;
  settings: RunSettings;
  errors: ReadSettings["errors"];
  changed: number | undefined;
  /** A request for review is started once it is approved. */
  schedulable: boolean;
  /** Why this work would be refused in batches. */
  unbatchable?: string;
}

export function RunOptionsDialog({
  form,
  settings,
  errors,
  changed,
  schedulable,
  unbatchable,
}: RunOptionsProps): ReactElement {
  const { timeZone } = useConsole();
  const number = (name: keyof RunSettings, label: string, placeholder?: string): ReactElement => (
    <Field label={label} error={errors[name]}>
      <Input inputMode="numeric" placeholder={placeholder} {...form.register(name)} />
    </Field>
  );
  const chooseGuard = (guard: RunSettings["guard"]): void => {
    form.setValue("guard", guard);
    if (settings.atMost === "" && changed) form.setValue("atMost", String(changed));
  };
  return (
    <Dialog
      title="Run options"
      trigger={
        <Button variant="ghost">
          <SlidersHorizontal /> Options
        </Button>
      }
    >
      <div className="flex flex-col gap-4">
        <div className="flex flex-col gap-2">
          <Segmented
            label="Which rows may change"
            value={settings.guard}
            onChange={chooseGuard}
            options={[
              { value: "exact", label: "Exactly this preview" },
              { value: "at-most", label: "At most N rows" },
            ]}
          />
          <p className="text-muted text-xs">
            {settings.guard === "exact"
              ? "If the rows or their values have moved since the preview, nothing is changed."
              : "For busy tables: it changes whichever rows match when it runs, which may not be those shown."}
          </p>
          {settings.guard === "at-most" && number("atMost", "Most rows to change")}
        </div>
        <div className="flex flex-col gap-3 border-t pt-4">
          <Switch
            label="Run in batches"
            hint="Each batch commits by itself. If the run stops part way, the batches before stay changed until you resume or undo it."
            checked={settings.batched}
            onCheckedChange={(on) => form.setValue("batched", on)}
          />
          {unbatchable && <Callout tone="warning">{unbatchable}</Callout>}
          {settings.batched && (
            <>
              <Segmented
                label="Size of a batch"
                value={settings.sizing}
                onChange={(sizing) => form.setValue("sizing", sizing)}
                options={[
                  { value: "adaptive", label: "Adapts to a target time" },
                  { value: "fixed", label: "Fixed size" },
                ]}
              />
              <div className="grid grid-cols-2 gap-3">
                {number("size", settings.sizing === "fixed" ? "Rows a batch" : "Rows in the first batch")}
                {settings.sizing === "adaptive" && number("targetMs", "Time a batch (ms)")}
                {number("restMs", "Rest between batches (ms)", "none")}
                {number("maxLagSeconds", "Hold above replica lag (s)", "30")}
              </div>
            </>
          )}
        </div>
        <div className="grid grid-cols-2 gap-3 border-t pt-4">
          {number("lockSeconds", "Wait for a lock (s)", "default")}
          {number("statementSeconds", "Time for a statement (s)", "default")}
          {schedulable && (
            <Field
              label={`Start at (${timeZone})`}
              hint="Leave it blank to start at once."
              error={errors.startAt}
              className="col-span-2"
            >
              <Input type="datetime-local" {...form.register("startAt")} />
            </Field>
          )}
        </div>
      </div>
      <DialogActions cancel="Done" />
    </Dialog>
  );
}
