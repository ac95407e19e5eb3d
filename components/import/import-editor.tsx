"use client";

import { FileSpreadsheet } from "lucide-react";
import { type ReactElement, useMemo, useState } from "react";
import { useConsole } from "@/components/client/console";
import { verbOf } from "@/components/preview/run-wording";
import { WorkPanel } from "@/components/preview/work-panel";
import { SaveRecipe } from "@/components/recipes/save-recipe";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { SkeletonRows } from "@/components/ui/feedback/skeleton";
import { formatBytes, plural } from "@/components/ui/number";
import type { Table } from "@/server/catalog/types";
import type { Preview } from "@/server/engine/types";
import type { Problem } from "@/server/kernel/refusal";
import { filterGaps } from "@/server/plan/gaps";
import type { ImportStep, Plan } from "@/server/plan/types";
import type { PlanWork } from "@/server/plan/work";
import { ColumnMapping } from "./column-mapping";
import { ChooseFile, UploadProgress } from "./file-drop";
import { ImportBlocker } from "./import-blocker";
import { ImportCounts } from "./import-counts";
import { KeepInPlace } from "./keep-in-place";
import { ModeOptions } from "./mode-options";
import { ProblemReport, whyBlocked } from "./problem-report";
import { QuestionCount } from "./question-count";
import { ReadingOptions } from "./reading-options";
import type { EditStep } from "./use-import-step";
import { useReading, withDetectedOptions } from "./use-reading";
import type { Uploader } from "./use-upload";

interface EditorProps {
  table: Table;
  step: ImportStep;
  title?: string;
  recipe: PlanWork["recipe"];
  uploader: Uploader;
  edit: EditStep;
}

export function ImportEditor({ table, step: given, title, recipe, uploader, edit }: EditorProps): ReactElement {
  const { actor } = useConsole();
  const [preview, setPreview] = useState<Preview | null>(null);
  const [refusal, setRefusal] = useState<Problem | null>(null);

  const { file, sha256, read } = given;
  const { look, check, step, questions, setRead } = useReading(given, !!title, edit);
  const current = look.value ? check : look;
  const report = check.value?.report ?? null;
  const asking = questions.some(({ state }) => !state);
  const answerable = questions.some(({ state }) => state === "problems");
  const refused = asking && check.problem?.code === "ambiguous-file" ? undefined : check.problem;
  const problem = look.problem ?? refused ?? null;
  const gap = given.where === undefined ? undefined : filterGaps(given.where)[0]?.message;
  const waiting = problem
    ? "The file cannot be imported as it is set up."
    : asking
      ? "Answer the open questions."
      : current.cancelled
        ? "The file is not checked yet."
        : "Checking the file…";
  const incomplete = report && !asking ? (whyBlocked(given, report, answerable) ?? gap) : waiting;
  const plan = useMemo(
    (): Plan | null => step && { version: 1, ...(title && { title }), steps: [step] },
    [step, title],
  );
  const work = useMemo(
    (): PlanWork | null => (plan && !incomplete ? { kind: "plan", plan, recipe } : null),
    [plan, incomplete, recipe],
  );

  const shown = look.latest;
  const staged = check.latest?.columns ?? [];
  const facts = [
    shown && formatBytes(shown.bytes),
    check.latest && plural(check.latest.lines, "line"),
    title && `Recipe: ${title}`,
  ];
  const fixed = actor.recipes !== null;

  return (
    <div className="flex flex-1 flex-col lg:grid lg:min-h-0 lg:grid-cols-[minmax(24rem,45%)_minmax(0,1fr)] lg:grid-rows-[minmax(0,1fr)] 2xl:grid-cols-[38rem_minmax(0,1fr)]">
      <section aria-label="File" className="flex min-w-0 flex-col bg-surface lg:min-h-0 lg:border-r">
        <div className="flex min-h-14 flex-wrap items-center gap-2 border-b px-4 py-2">
          {uploader.sending ? (
            <UploadProgress uploader={uploader} />
          ) : (
            <>
              <FileSpreadsheet aria-hidden className="size-5 shrink-0 text-muted" />
              <div className="min-w-0 flex-1 basis-32">
                <p className="truncate font-medium" title={`${file}\nSHA-256 ${sha256}`}>
                  {file}
                </p>
                <p className="truncate text-muted text-xs">{facts.filter(Boolean).join(" · ")}</p>
              </div>
              <ChooseFile uploader={uploader} />
              <SaveRecipe size="sm" plan={report && !asking && !gap ? plan : null} />
            </>
          )}
          <ProblemMessage className="w-full" problem={uploader.problem} />
        </div>
        <div className="relative flex-1 lg:overflow-y-auto">
          <ModeOptions
            table={table}
            step={shown ? withDetectedOptions(given, shown) : given}
            problem={problem ?? refusal}
            disabled={fixed}
            edit={edit}
          />
          <KeepInPlace>
            <ReadingOptions
              given={read ?? {}}
              layout={shown?.layout}
              format={shown?.format ?? (/\.xlsx$/i.test(file) ? "xlsx" : "csv")}
              columns={staged}
              questions={questions.filter(({ header }) => header === undefined)}
              onChange={(changes) => setRead({ ...read, ...changes })}
            />
            {shown && (
              <ColumnMapping
                table={table}
                step={given}
                look={shown}
                staged={staged}
                questions={questions}
                disabled={fixed || !look.value}
                edit={edit}
              />
            )}
          </KeepInPlace>
          {!shown && look.loading && (
            <div className="p-4">
              <SkeletonRows rows={4} />
            </div>
          )}
        </div>
      </section>
      <div className="flex min-h-0 min-w-0 flex-col bg-surface lg:overflow-y-auto">
        <QuestionCount questions={questions} />
        {step && report && report.problems > 0 && <ProblemReport step={step} report={report} edit={edit} />}
        {work && report && <ImportCounts preview={preview} report={report} />}
        <WorkPanel
          className="flex-1 lg:min-h-[36rem]"
          work={work}
          verb={verbOf({ kind: "plan", plan: { version: 1, steps: [given] } })}
          incomplete={incomplete}
          onPreview={setPreview}
          onProblem={setRefusal}
          placeholder={
            <ImportBlocker file={file} problem={problem} asking={asking} check={current} message={incomplete} />
          }
        />
      </div>
    </div>
  );
}
