"use client";

import { AlertTriangle, HelpCircle } from "lucide-react";
import type { ReactElement } from "react";
import { Button } from "@/components/ui/controls/button";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import type { Problem } from "@/server/kernel/refusal";
import { CheckProgress } from "./check-progress";
import type { RunningCheck } from "./use-file-check";

interface ImportBlockerProps {
  file: string;
  problem: Problem | null;
  /** Some question has to be answered first. */
  asking: boolean;
  loading: boolean;
  check: RunningCheck;
  message: string | undefined;
  onRetry: () => void;
}

/** What stands in place of the preview until the file is read, settled and clean. */
export function ImportBlocker({
  file,
  problem,
  asking,
  loading,
  check,
  message,
  onRetry,
}: ImportBlockerProps): ReactElement {
  if (problem) {
    return (
      <ProblemMessage
        problem={problem}
        action={
          <Button size="sm" onClick={onRetry}>
            Try again
          </Button>
        }
      />
    );
  }
  if (asking && !check.progress && !check.cancelled) {
    return (
      <EmptyState className="my-auto" icon={<HelpCircle />} title="The file can be read in more than one way">
        Answer its open questions, and the changes will show here.
      </EmptyState>
    );
  }
  if (loading || check.cancelled) return <CheckProgress file={file} check={check} />;
  return (
    <EmptyState className="my-auto" icon={<AlertTriangle />} title="Nothing to preview yet">
      {message}
    </EmptyState>
  );
}
