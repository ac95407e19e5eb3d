"use client";

import { AlertTriangle, HelpCircle } from "lucide-react";
import type { ReactElement } from "react";
import { Button } from "@/components/ui/controls/button";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { ProgressBar } from "@/components/ui/feedback/progress-bar";
import type { Question } from "@/server/db/types/upload";
import type { Problem } from "@/server/kernel/refusal";
import type { ReadOptions } from "@/server/plan/import-options";

interface ImportBlockerProps {
  file: string;
  problem: Problem | null;
  question: Question | null;
  loading: boolean;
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
  if (!loading) {
    return (
      <EmptyState className="my-auto" icon={<AlertTriangle />} title="Nothing to preview yet">
        {message}
      </EmptyState>
    );
  }
  return (
    <div className="m-auto flex w-full max-w-xs flex-col gap-2 text-center text-muted">
      <p className="truncate">Checking every line of {file}…</p>
      <ProgressBar label="Checking the file" value={null} />
    </div>
  );
}
