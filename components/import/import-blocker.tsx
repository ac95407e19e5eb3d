"use client";

import { AlertTriangle, HelpCircle } from "lucide-react";
import type { ReactElement } from "react";
import { Button } from "@/components/ui/controls/button";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import type { Problem } from "@/server/kernel/refusal";
import { CheckProgress } from "./check-progress";
import type { FileQuery } from "./use-file-query";

interface ImportBlockerProps {
  file: string;
  problem: Problem | null;
  /** Some question has to be answered first. */
  asking: boolean;
  /** The look at the file's first lines, and after it the check of them all. */
  check: FileQuery<unknown>;
  message: string | undefined;
}

/** What stands in place of the preview until the file is read, settled and clean. */
export function ImportBlocker({ file, problem, asking, check, message }: ImportBlockerProps): ReactElement {
  if (problem) {
    return (
      <ProblemMessage
        problem={problem}
        action={
          <Button size="sm" onClick={check.retry}>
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
  if (check.loading || check.cancelled) return <CheckProgress file={file} check={check} />;
  return (
    <EmptyState className="my-auto" icon={<AlertTriangle />} title="Nothing to preview yet">
      {message}
    </EmptyState>
  );
}
