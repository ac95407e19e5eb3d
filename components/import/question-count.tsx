"use client";

import { AlertTriangle, HelpCircle } from "lucide-react";
import type { ReactElement } from "react";
import { cn } from "@/components/ui/cn";
import { Button } from "@/components/ui/controls/button";
import { plural } from "@/components/ui/number";
import type { Question } from "@/server/db/types/upload";

function goToFirst(states: string[]): void {
  const card = document.querySelector<HTMLElement>(states.map((state) => `[data-question="${state}"]`).join());
  card?.scrollIntoView({ block: "nearest" });
  card?.focus({ preventScroll: true });
}

/** Stands over the preview and leads to the questions, which may be below the fold. */
export function QuestionCount({ questions }: { questions: Question[] }): ReactElement | null {
  const open = questions.filter(({ state }) => !state || state === "problems").length;
  const guessed = questions.filter(({ state }) => state === "guessed").length;
  if (open + guessed === 0) return null;
  const Icon = open > 0 ? HelpCircle : AlertTriangle;
  const counts = [
    open > 0 && plural(open, "question is open", "questions are open"),
    guessed > 0 && plural(guessed, "guess to check", "guesses to check"),
  ];
  return (
    <section
      aria-label="Questions"
      className={cn(
        "flex shrink-0 items-center gap-2 border-b px-4 py-2",
        open > 0 ? "bg-danger-soft" : "bg-warning-soft",
      )}
    >
      <Icon aria-hidden className={open > 0 ? "text-danger" : "text-warning"} />
      <h2 aria-live="polite" className="min-w-0 grow font-semibold">
        {counts.filter(Boolean).join(" · ")}
      </h2>
      <Button size="sm" onClick={() => goToFirst(open > 0 ? ["open", "problems"] : ["guessed"])}>
        {open + guessed > 1 ? "Go to the first" : "Go to it"}
      </Button>
    </section>
  );
}
