"use client";

import type { ReactElement } from "react";
import { Button } from "@/components/ui/controls/button";
import { ProgressBar } from "@/components/ui/feedback/progress-bar";
import { formatDuration } from "@/components/ui/number";
import type { FileQuery } from "./use-file-query";

export function CheckProgress({ file, check }: { file: string; check: FileQuery<unknown> }): ReactElement {
  const { progress, cancelled } = check;
  const { phase, share = null, secondsLeft } = progress ?? {};
  const doing =
    phase === "checking"
      ? "Checking its lines against the table…"
      : phase === "rereading"
        ? "Reading it a second time…"
        : "Reading every line…";
  const left = secondsLeft && (secondsLeft < 10 ? `${secondsLeft} s` : formatDuration(secondsLeft * 1000));
  return (
    <div className="m-auto flex w-full max-w-sm flex-col gap-2">
      <p className="truncate font-medium">{file}</p>
      <ProgressBar label="Checking the file" value={cancelled ? 0 : share} />
      <div className="flex justify-between gap-3 text-muted">
        <p aria-live="polite">{cancelled ? "Cancelled. Nothing was changed." : doing}</p>
        {share !== null && (
          <p className="shrink-0 tabular-nums">
            {Math.floor(share * 100)}%{left ? ` · ${left} left` : ""}
          </p>
        )}
      </div>
      {/* One button for both, so that it keeps the focus. */}
      <Button size="sm" className="mt-2 self-center" onClick={cancelled ? check.retry : check.cancel}>
        {cancelled ? "Check the file" : "Cancel"}
      </Button>
    </div>
  );
}
