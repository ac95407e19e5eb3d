"use client";

import { AlertTriangle, HelpCircle } from "lucide-react";
import type { ReactElement } from "react";
import { Button } from "@/components/ui/controls/button";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import type { Question } from "@/server/db/types/upload";
import type { Problem } from "@/server/kernel/refusal";
import type { ReadOptions } from "@/server/plan/import-options";
import { CheckProgress } from "./check-progress";
import type { RunningCheck } from "./use-file-check";

interface ImportBlockerProps {
  file: string;
  problem: Problem | null;
  question: Question | null;
  loading: boolean;
  check: RunningCheck;
  message: string | undefined;
  onAnswer: (read: ReadOptions) => void;
  onRetry: () => void;
}

/** What stands in place of the preview until the file is read, settled and clean. */
export function ImportBlocker({
  file,
  problem,
  question,
  loading,
  check,
  message,
  onAnswer,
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
  if (question) {
    const answers = question.choices.map(({ value, label }) => (
      <Button key={value} onClick={() => onAnswer({ [question.option]: value })}>
        {label}
      </Button>
    ));
    return (
      <EmptyState className="my-auto" icon={<HelpCircle />} title="How should this be read?" action={answers}>
        {question.message}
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
