import { useMemo, useState } from "react";
import { callApi } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { type QueryResult, useOutcomeQuery } from "@/components/client/queries/use-api-query";
import type { ImportStep } from "@/server/plan/types";
import type { FileProgress } from "@/server/uploads/progress";

export interface FileQuery<T> extends QueryResult<T> {
  /** Missing for the first moment, in which most files are done. */
  progress?: FileProgress;
  /** It stays so until `retry`, or the next change to the step. */
  cancelled: boolean;
  cancel(): void;
}

/** Has the server read the step's file, and again whenever the step changes. */
export function useFileQuery<T>(route: "look" | "check", step: ImportStep | null, delayMs: number): FileQuery<T> {
  const { database, timeZone } = useConsole();
  const json = step && JSON.stringify(step);
  const [progress, setProgress] = useState<FileProgress>();
  // The route reads the time zone from a cookie.
  const load = useMemo(
    () =>
      json
        ? (signal: AbortSignal) =>
            callApi<T, FileProgress>(paths.api(database, `import/${route}`), {
              body: JSON.parse(json),
              signal,
              onProgress: setProgress,
            }).finally(() => setProgress(undefined))
        : null,
    [database, route, json, timeZone],
  );
  const [stopped, setStopped] = useState<{ load: typeof load }>();
  const cancelled = load !== null && stopped?.load === load;
  const query = useOutcomeQuery(cancelled ? null : load, { delayMs });
  return {
    ...query,
    progress,
    cancelled,
    cancel: () => setStopped({ load }),
    retry: cancelled ? () => setStopped(undefined) : query.retry,
  };
}
