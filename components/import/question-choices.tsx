"use client";

import { Circle, CircleCheck, CircleDot } from "lucide-react";
import type { ReactElement } from "react";
import { cn } from "@/components/ui/cn";
import { formatCount } from "@/components/ui/number";
import { VisibleText } from "@/components/values/visible-text";
import type { Question } from "@/server/db/types/upload";
import type { ShownQuestion } from "./use-questions";

function CellText({ text }: { text: string }): ReactElement {
  if (text === "") return <span className="italic">empty</span>;
  return (
    <span className="font-mono text-ink [&>span]:whitespace-pre-wrap">
      <VisibleText text={text} />
    </span>
  );
}

export function QuestionCells({ question: { cells = [], count = 0 } }: { question: Question }): ReactElement | null {
  if (cells.length === 0) return null;
  return (
    <ul aria-label="Cells" className="flex flex-wrap items-center gap-1.5 text-muted text-xs">
      {cells.map(({ line, text }, at) => (
        <li key={at} className="min-w-0 rounded border bg-surface px-1.5 py-0.5">
          <span className={cn(text !== null && "mr-1")}>Line {line}</span> {text !== null && <CellText text={text} />}
        </li>
      ))}
      {count > cells.length && <li>and {formatCount(count - cells.length)} more</li>}
    </ul>
  );
}

/** What an answer makes of each cell, where cells that are alike count once. */
function Results({ cells = [], gives = [] }: { cells: Question["cells"]; gives?: string[] }): ReactElement {
  const pairs = new Map(gives.map((to, at) => [`${cells[at]?.text} ${to}`, { from: cells[at]?.text, to }]));
  return (
    <span className="flex flex-wrap gap-x-5 gap-y-0.5 text-muted text-xs">
      {[...pairs].map(([key, { from, to }]) => (
        <span key={key} className="min-w-0">
          {from != null && (
            <span className="[&_*]:text-muted">
              <CellText text={from} /> <span className="sr-only">gives</span>
              <span aria-hidden>→</span>{" "}
            </span>
          )}
          <CellText text={to} />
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
              <span className="block font-medium">{label}</span> <Results cells={cells} gives={gives} />
            </span>
            {/* Its room is always kept, so that no label wraps anew when it comes or goes. */}
            <span className={cn("mt-0.5 shrink-0 text-muted text-xs", (chosen || value !== taken) && "invisible")}>
              Taken
            </span>
          </button>
        );
      })}
    </div>
  );
}
