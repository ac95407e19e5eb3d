"use client";

import { FlaskConical } from "lucide-react";
import { type ReactElement, useId, useState } from "react";
import { useForm } from "react-hook-form";
import { useConsole } from "@/components/client/console";
import { RequestReview } from "@/components/review/request-review";
import { Button } from "@/components/ui/controls/button";
import { Input } from "@/components/ui/controls/input";
import { Badge } from "@/components/ui/feedback/badge";
import { Callout } from "@/components/ui/feedback/callout";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { formatCount, plural } from "@/components/ui/number";
import { ShortcutHint } from "@/components/ui/shortcut-hint";
import { formatTime } from "@/components/ui/time-text";
import { useShortcut } from "@/components/ui/use-shortcut";
import type { Problem } from "@/server/kernel/refusal";
import { hasCode } from "@/server/kernel/refusal";
import { LIMITS } from "@/server/plan/limits";
import type { Work } from "@/server/plan/work";
import { RunOptionsDialog } from "./run-options";
import { BATCH_THRESHOLD, DEFAULT_SETTINGS, type RunSettings, readCount, readSettings } from "./run-settings";
import { buttonText, type Verb, whyConfirm } from "./run-wording";
import { useBatchRefusal } from "./use-batch-refusal";
import { usePersistedSettings } from "./use-persisted-settings";
import type { LivePreview, Phase } from "./use-preview";
import { useRun } from "./use-run";

const WAITING: Record<Exclude<Phase, "ready">, string> = {
  incomplete: "The plan is not finished.",
  explaining: "Waiting for the preview.",
  counting: "Waiting for the preview.",
  unrehearsed: "Rehearse it first.",
  rehearsing: "Waiting for the rehearsal.",
  failed: "The preview failed.",
};

function whyNotReady({ phase, result }: LivePreview, incomplete: string | undefined): string | null {
  if (phase !== "ready") return (phase === "incomplete" && incomplete) || WAITING[phase];
  if (!result || result.preview.notices.some(({ level }) => level === "blocker"))
    return "It would be refused: see why above.";
  if (result.verdict.overCap) return result.verdict.reasons.join(" ");
  return result.preview.changed + result.preview.differences === 0 ? "No row would change." : null;
}

interface RunBarProps {
  work: Work | null;
  live: LivePreview;
  verb: Verb;
  incomplete?: string;
}

export function RunBar({ work, live, verb, incomplete }: RunBarProps): ReactElement {
  const { timeZone, database, databases } = useConsole();
  const id = useId();
  const form = useForm<RunSettings>({ defaultValues: DEFAULT_SETTINGS });
  usePersistedSettings(form);
  const settings = form.watch();
  // Between the plan and this bar lie a switch for each column and a button for each row.
  // Not by `setFocus`, which waits, and would lose a quick typist's first letters.
  useShortcut("Enter", () => document.getElementById(`${id}-reason`)?.focus());
  const runner = useRun();
  const [refused, setRefused] = useState<{ json: string | null; problem: Problem }>();

  const { preview, verdict } = (live.phase === "ready" && live.result) || {};
  // From the last result, so that the bar keeps its shape while the next is on its way.
  const review = (live.result?.verdict.review && !live.result.verdict.overCap) ?? false;
  const last = live.result?.preview;
  const total = last && !last.violation ? last.changed : 0;
  const confirm = work && last && total > 0 && !review ? whyConfirm(work, last) : null;
  const { options, startAt, errors } = readSettings(
    review ? { ...settings, startAt: "" } : settings,
    preview,
    timeZone,
    Date.now(),
  );
  const unbatchable = useBatchRefusal(preview ? live.json : null, options.batching);
  const reason = settings.reason.trim();
  const off =
    whyNotReady(live, incomplete) ??
    (Object.keys(errors).length > 0 ? "One of the options needs mending." : null) ??
    (unbatchable && "It cannot run in batches: see why above.") ??
    (reason === "" && !review ? "Give a reason." : null) ??
    (confirm && readCount(settings.typedCount) !== total ? "Type the number of rows." : null);

  const run = async (): Promise<void> => {
    if (!work || !preview || off) return;
    setRefused(undefined);
    const problem = await runner.run({ work, reason, options, startAt: startAt?.toISOString(), total });
    if (!problem) return;
    setRefused({ json: live.json, problem });
    if (problem.code === "rows-moved") form.setValue("typedCount", "");
    if (hasCode(problem, "rows-moved", "review-required", "over-cap")) live.refresh();
    if (problem.code === "differences") live.rehearse();
  };

  // The rehearsal that follows a refusal for differences says the same, and shows them.
  const problem = refused?.json === live.json && !preview?.differences ? refused.problem : null;
  const production = databases.find(({ name, production }) => name === database && production);
  return (
    <div className="flex shrink-0 flex-col gap-2.5 border-t bg-subtle px-4 py-3">
      <ProblemMessage
        problem={problem}
        title={problem?.code === "rows-moved" ? "The rows have moved. The preview above is a fresh one." : undefined}
        className="max-h-48 overflow-y-auto"
      />
      {unbatchable && (
        <Callout
          tone="warning"
          action={
            <Button size="sm" onClick={() => form.setValue("batched", false)}>
              Use one transaction
            </Button>
          }
        >
          {unbatchable.message}
        </Callout>
      )}
      {total > BATCH_THRESHOLD && !settings.batched && (
        <Callout
          tone="accent"
          action={
            <Button size="sm" onClick={() => form.setValue("batched", true)}>
              Run in batches
            </Button>
          }
        >
          One transaction keeps all {formatCount(total)} rows locked until it ends.
        </Callout>
      )}
      {(settings.batched || settings.guard === "at-most" || startAt) && (
        <div className="flex flex-wrap gap-1.5">
          {settings.guard === "at-most" && !errors.atMost && (
            <Badge tone="warning">At most {plural(readCount(settings.atMost), "row")}, whichever match</Badge>
          )}
          {settings.batched && <Badge tone="warning">In batches: each commits by itself</Badge>}
          {startAt && <Badge tone="accent">Starts {formatTime(startAt, timeZone)}</Badge>}
        </div>
      )}
      <div className="flex items-center gap-2">
        <label htmlFor={`${id}-reason`} className="font-medium">
          Reason
        </label>
        <div className="group relative flex min-w-0 flex-1 items-center">
          <Input
            id={`${id}-reason`}
            required
            maxLength={LIMITS.reasonLength}
            placeholder="Why, for whoever reads the history"
            aria-keyshortcuts="Control+Enter Meta+Enter"
            {...form.register("reason")}
          />
          {settings.reason === "" && (
            <ShortcutHint letter="↵" className="pointer-events-none absolute right-2 group-focus-within:hidden" />
          )}
        </div>
        <RunOptionsDialog
          form={form}
          settings={settings}
          errors={errors}
          changed={preview?.changed}
          schedulable={!review}
          unbatchable={unbatchable?.message}
        />
      </div>
      {confirm && (
        <div className="flex items-center gap-2">
          <label htmlFor={`${id}-count`}>
            {confirm} Type <strong className="tabular-nums">{formatCount(total)}</strong> to confirm
          </label>
          <Input
            id={`${id}-count`}
            inputMode="numeric"
            className="w-28 shrink-0 text-right tabular-nums"
            {...form.register("typedCount")}
          />
        </div>
      )}
      <div className="flex flex-wrap items-center justify-end gap-2">
        <p id={`${id}-off`} className="wrap-anywhere min-w-0 grow basis-40 text-muted text-xs">
          {off ?? (review ? verdict?.reasons.join(" ") : production && `This runs on ${production.label}.`)}
        </p>
        {live.phase === "rehearsing" && work?.kind === "plan" ? (
          <Button onClick={live.restart}>Stop the rehearsal</Button>
        ) : (
          <Button
            disabled={!work || runner.busy}
            variant={live.phase === "unrehearsed" ? "primary" : "secondary"}
            onClick={live.rehearse}
          >
            <FlaskConical /> Rehearse
          </Button>
        )}
        {review && work && preview && !off ? (
          <RequestReview work={work} preview={preview} reason={reason} options={options} />
        ) : (
          <Button
            variant={verb === "Delete" && !review ? "danger" : "primary"}
            disabled={off !== null || review}
            busy={runner.busy}
            aria-describedby={`${id}-off`}
            onClick={run}
          >
            {review ? "Request review" : buttonText(verb, preview && !preview.violation ? total : undefined)}
          </Button>
        )}
      </div>
    </div>
  );
}
