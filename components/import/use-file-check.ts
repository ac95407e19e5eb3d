import { useMemo } from "react";
import { checkImport } from "@/app/[database]/tables/[table]/import/actions";
import { callAction } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { type QueryResult, useOutcomeQuery } from "@/components/client/queries/use-api-query";
import type { ImportStep } from "@/server/plan/types";
import type { FileCheck } from "@/server/uploads/inspect";

/** Has the server read every line, and again whenever the step changes in a way that bears on them. */
export function useFileCheck(step: ImportStep | null): QueryResult<FileCheck> {
  const { database, timeZone } = useConsole();
  const json = useMemo(() => step && JSON.stringify({ ...step, where: undefined, leaveOut: undefined }), [step]);
  // The action reads the time zone from a cookie.
  const load = useMemo(
    () => (json ? () => callAction(() => checkImport(database, JSON.parse(json))) : null),
    [database, json, timeZone],
  );
  // Actions cannot be aborted, so a run of quick edits should start only one.
  return useOutcomeQuery(load, { delayMs: 250 });
}
