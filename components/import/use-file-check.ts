import { useMemo, useState } from "react";
import { callApi } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { type QueryResult, useOutcomeQuery } from "@/components/client/queries/use-api-query";
import type { ImportStep } from "@/server/plan/types";
import type { FileCheck } from "@/server/uploads/inspect";
import type { FileProgress } from "@/server/uploads/progress";

export interface RunningCheck extends QueryResult<FileCheck> {
  /** Missing for the first moment, in which most files are done. */
  progress?: FileProgress;
  /** It stays so until `retry`, or the next change to the step. */
  cancelled: boolean;
  cancel(): void;
}

/** Has the server read every line, and again whenever the step changes in a way that bears on them. */
export function useFileCheck(step: ImportStep | null): RunningCheck {
  const { database, timeZone } = useConsole();
  const json = useMemo(() => step && JSON.stringify({ ...step, where: undefined, leaveOut: undefined }), [step]);
  const [progress, setProgress] = useState<FileProgress>();
  // The route reads the time zone from a cookie.
  const load = useMemo(
    () =>
      json
        ? (signal: AbortSignal) =>
            callApi<FileCheck, FileProgress>(paths.api(database, "import/check"), {
              body: JSON.parse(json),
              signal,
              onProgress: setProgress,
            }).finally(() => setProgress(undefined))
        : null,
    [database, json, timeZone],
  );
  const [stopped, setStopped] = useState<{ load: typeof load }>();
  const cancelled = load !== null && stopped?.load === load;
  const check = useOutcomeQuery(cancelled ? null : load, { delayMs: 250 });
  return {
    ...check,
    progress,
    cancelled,
    cancel: () => setStopped({ load }),
    retry: cancelled ? () => setStopped(undefined) : check.retry,
  };
}
