"use client";

import dynamic from "next/dynamic";
import { type ReactElement, useId } from "react";
import { cn } from "@/components/ui/cn";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import type { CodeProps } from "./code-mirror";

const CodeMirror = dynamic(() => import("./code-mirror"), {
  ssr: false,
  loading: () => <p className="px-2.5 py-[5px] text-muted">Loading the editor…</p>,
});

/** An editor for SQL that completes names, and shows a problem at its place and in words. */
export function FormulaEditor({ className, ...props }: CodeProps & { className?: string }): ReactElement {
  const problemId = useId();
  const { problem, numbered, describedBy } = props;
  return (
    <div className={cn("grid w-full min-w-0 grid-cols-1 gap-1.5", className)}>
      <div
        className={cn(
          "rounded-md border bg-surface shadow-control -outline-offset-1 focus-within:outline-2",
          numbered ? "max-h-[55dvh] min-h-56" : "max-h-64 min-h-[30px]",
          "box-content",
          problem ? "border-danger outline-danger" : "border-line-strong outline-accent",
        )}
      >
        <CodeMirror {...props} describedBy={problem ? problemId : describedBy} />
      </div>
      {problem && (
        <div id={problemId}>
          <ProblemMessage problem={problem} inline />
        </div>
      )}
    </div>
  );
}
