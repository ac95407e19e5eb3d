import type { ReactElement, ReactNode } from "react";
import type { Problem } from "@/server/kernel/refusal";
import { cn } from "../cn";
import { Callout } from "./callout";

interface ProblemMessageProps {
  problem: Problem | null | undefined;
  title?: ReactNode;
  action?: ReactNode;
  /** Small and unboxed, to sit under the field at fault. */
  inline?: boolean;
  className?: string;
}

/** What went wrong in plain words, with the database's own a click away. */
export function ProblemMessage({
  problem,
  title,
  action,
  inline,
  className,
}: ProblemMessageProps): ReactElement | null {
  if (!problem) return null;
  const words = (
    <>
      <p className="whitespace-pre-line">{problem.message}</p>
      {problem.detail && (
        <details className="text-muted text-xs">
          <summary className="w-fit rounded py-1 hover:text-ink">The database’s message</summary>
          <pre className="whitespace-pre-wrap rounded-md border bg-surface p-2 font-mono text-ink">
            {problem.detail}
          </pre>
        </details>
      )}
    </>
  );
  return inline ? (
    <div role="alert" className={cn("wrap-anywhere text-danger text-xs", className)}>
      {words}
    </div>
  ) : (
    <Callout role="alert" tone="danger" title={title} action={action} className={className}>
      {words}
    </Callout>
  );
}
