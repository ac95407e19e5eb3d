"use client";

import { Circle, CircleCheck, CircleDot } from "lucide-react";
import type { ReactElement } from "react";
import { cn } from "@/components/ui/cn";
import { formatCount } from "@/components/ui/number";
import { VisibleText } from "@/components/values/visible-text";
import type { Question } from "@/server/db/types/upload";
import type { ShownQuestion } from "./use-questions";

function CellText({ text, className }: { text: string; className?: string }): ReactElement {
  if (text === "") return <span className="italic">empty</span>;
  return (
    <span className={cn("font-mono [&>span]:whitespace-pre-wrap", className)}>
      <VisibleText text={text} />
    </span>
  );
}

export function QuestionCells({ question: { cells = [], count = 0 } }: { question: Question }): ReactElement | null {
  if (cells.length === 0) return null;
  return (
    <ul aria-label="Cells" className="flex flex-wrap items-center gap-1.5 text-muted text-xs">
      {cells.map(({ line, text }, at) => (
        <li key={at} className="min-w-0 rounded border bg-subtle px-1.5 py-0.5">
          <span className={cn(text !== null && "mr-1")}>Line {line}</span>{" "}
          {text !== null && <CellText className="text-ink" text={text} />}
        </li>
      ))}
      {count > cells.length && <li>and {formatCount(count - cells.length)} more</li>}
    </ul>
  );
}

/** What an answer makes of each cell. Where that is the same for all, it is said once. */
function Results({ cells = [], gives = [] }: { cells: Question["cells"]; gives?: string[] }): ReactElement {
  const alike = new Set(gives).size === 1;
  const pairs = gives.map((to, at) => ({ from: alike ? null : cells[at]?.text, to }));
  return (
    <span className="flex flex-wrap gap-x-5 gap-y-0.5 text-muted text-xs">
      {[...new Map(pairs.map((pair) => [JSON.stringify(pair), pair]))].map(([key, { from, to }]) => (
        <span key={key} className="min-w-0">
          {from != null && <CellText text={from} />}
          <span className="sr-only"> gives </span>
          <span aria-hidden className={from == null ? "mr-1.5" : "mx-1.5"}>
            →
          </span>
          <CellText className="text-ink" text={to} />
        </span>
      ))}
    </span>
  );
}

/** Buttons and not radios, whose arrow keys would answer on the way. */
export function QuestionChoices({ question }: { question: ShownQuestion }): ReactElement {
  const { choices, cells, state, value: taken, answer } = question;
  return (
    <div className="flex flex-col gap-1">
      {choices.map(({ value, label, gives }) => {
        const chosen = value === taken && state === "answered";
        const Icon = chosen ? CircleCheck : value === taken ? CircleDot : Circle;
        return (
          <button
            key={value}
            type="button"
            aria-pressed={chosen}
            className={cn(
              "flex gap-2 rounded-md border px-2.5 py-1.5 text-left shadow-control",
              chosen ? "border-accent bg-accent-soft" : "border-line-strong bg-surface hover:bg-hover",
            )}
            onClick={() => answer(value)}
          >
            <Icon aria-hidden className={cn("mt-0.5", value === taken ? "text-accent" : "text-faint")} />
            <span className="min-w-0 flex-1">
              <span className="flex items-baseline justify-between gap-2">
                <span className="font-medium">{label}</span>{" "}
                {/* Its room is always kept, so that no label wraps anew when it comes or goes. */}
                <span className={cn("shrink-0 text-muted text-xs", (chosen || value !== taken) && "invisible")}>
                  Taken
                </span>
              </span>{" "}
              <Results cells={cells} gives={gives} />
            </span>
          </button>
        );
      })}
    </div>
  );
}
