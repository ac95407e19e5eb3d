"use client";

import { FileSpreadsheet } from "lucide-react";
import { type ReactElement, useMemo, useState } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useApiQuery } from "@/components/client/queries/use-api-query";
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
import type { ReadOptions } from "@/server/plan/import-options";
import type { ImportStep, Plan } from "@/server/plan/types";
import type { PlanWork } from "@/server/plan/work";
import type { FileSample } from "@/server/uploads/inspect";
import { ColumnMapping, columnsOf } from "./column-mapping";
import { ChooseFile, UploadProgress } from "./file-drop";
import { ImportBlocker } from "./import-blocker";
import { ImportCounts } from "./import-counts";
import { ModeOptions } from "./mode-options";
import { ProblemReport, whyBlocked } from "./problem-report";
import { ReadingOptions } from "./reading-options";
import { useFileCheck } from "./use-file-check";
import type { EditStep } from "./use-import-step";
import type { Uploader } from "./use-upload";

interface EditorProps {
  table: Table;
  step: ImportStep;
  title?: string;
  recipe: PlanWork["recipe"];
  uploader: Uploader;
  edit: EditStep;
}

/** The step with all that the page shows written into it, so that the run reads the file as the operator saw it. */
function withDetectedOptions(step: ImportStep, look: FileSample): ImportStep {
  const { separator, sheet, headerRow } = look.layout.read;
  return { ...step, columns: step.columns ?? columnsOf(look), read: { ...step.read, separator, sheet, headerRow } };
}

export function ImportEditor({ table, step: given, title, recipe, uploader, edit }: EditorProps): ReactElement {
  const { database, actor } = useConsole();
  const [preview, setPreview] = useState<Preview | null>(null);
  const [refusal, setRefusal] = useState<Problem | null>(null);

  const { action, schema, file, upload, sha256, read } = given;
  // Only a recipe's headers help to find the header row. A mapping made here follows from that row.
  const [expected] = useState(title ? given.columns : undefined);
  const request = { action, schema, table: table.name, file, upload, sha256, read, mode: "insert", columns: expected };
  const look = useApiQuery<FileSample>(paths.api(database, "import/look"), request, 100);
  const step = useMemo(
    () => (look.value && !look.value.layout.question ? withDetectedOptions(given, look.value) : null),
    [given, look.value],
  );
  const check = useFileCheck(step);

  const report = check.value?.report ?? null;
  const problem = look.problem ?? check.problem ?? null;
  const question = look.value?.layout.question ?? check.value?.questions.find(({ state }) => !state) ?? null;
  const gap = given.where === undefined ? undefined : filterGaps(given.where)[0]?.message;
  const waiting = problem
    ? "The file cannot be imported as it is set up."
    : question
      ? "Say how to read the file."
      : check.cancelled
        ? "The file is not checked yet."
        : "Checking the file…";
  const incomplete = report ? (whyBlocked(given, report) ?? gap) : waiting;
  const plan = useMemo(
    (): Plan | null => step && { version: 1, ...(title && { title }), steps: [step] },
    [step, title],
  );
  const work = useMemo(
    (): PlanWork | null => (plan && !incomplete ? { kind: "plan", plan, recipe } : null),
    [plan, incomplete, recipe],
  );

  const setRead = (changes: ReadOptions): void => {
    const otherHeaders = !title && ["encoding", "separator", "sheet", "headerRow"].some((option) => option in changes);
    edit({ read: { ...read, ...changes }, ...(otherHeaders && { columns: undefined, lookups: undefined }) });
  };
  const shown = look.latest;
  const staged = check.value?.columns ?? [];
  const facts = [
    shown && formatBytes(shown.bytes),
    check.value && plural(check.value.lines, "line"),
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
              <SaveRecipe size="sm" plan={report && !gap ? plan : null} />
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
          <ReadingOptions
            given={read ?? {}}
            layout={shown?.layout}
            workbook={shown ? shown.format === "xlsx" : /\.xlsx$/i.test(file)}
            columns={staged}
            onChange={setRead}
          />
          {shown && (
            <ColumnMapping
              table={table}
              step={given}
              look={shown}
              staged={staged}
              disabled={fixed || !look.value}
              edit={edit}
            />
          )}
          {!shown && look.loading && (
            <div className="p-4">
              <SkeletonRows rows={4} />
            </div>
          )}
        </div>
      </section>
      <div className="flex min-h-0 min-w-0 flex-col bg-surface lg:overflow-y-auto">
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
            <ImportBlocker
              file={file}
              problem={problem}
              question={question}
              loading={look.loading || check.loading}
              check={check}
              message={incomplete}
              onAnswer={setRead}
              onRetry={look.problem ? look.retry : check.retry}
            />
          }
        />
      </div>
    </div>
  );
}
