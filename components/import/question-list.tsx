"use client";

import { AlertCircle, AlertTriangle, Check, ChevronDown, HelpCircle, Info } from "lucide-react";
import { type ReactElement, useRef, useState } from "react";
import { cn } from "@/components/ui/cn";
import { Button } from "@/components/ui/controls/button";
import { TONES } from "@/components/ui/feedback/tone";
import { QuestionCells, QuestionChoices } from "./question-choices";
import { TOPICS } from "./question-topics";
import { isSettled, keyOf, type ShownQuestion } from "./use-questions";

const STATES = {
  open: { tone: "danger", Icon: HelpCircle, words: "Needs an answer" },
  problems: { tone: "danger", Icon: AlertCircle, words: "Problems until answered" },
  guessed: { tone: "warning", Icon: AlertTriangle, words: "Warning: a guess" },
  judged: { tone: "neutral", Icon: Info, words: "Detected" },
  answered: { tone: "neutral", Icon: Check, words: "Answered" },
} as const;

function QuestionCard({ question }: { question: ShownQuestion }): ReactElement {
  const { option, header, message, choices, value, state = "open", own, answer } = question;
  // An answer leaves it unfolded, so that nothing moves under the pointer and the focus stays where it is.
  const [unfolded, setUnfolded] = useState(false);
  const card = useRef<HTMLFieldSetElement>(null);
  const settled = isSettled(question);
  const full = unfolded || !settled;
  const { tone, Icon, words } = STATES[state];
  const topic = TOPICS[option];
  const taken = choices.find((choice) => choice.value === value)?.label ?? value;
  const answerInFull = (to?: string): void => {
    setUnfolded(true);
    answer(to);
  };
  const takeBack = (): void => {
    card.current?.focus({ preventScroll: true });
    answerInFull();
  };

  return (
    <fieldset
      ref={card}
      tabIndex={-1}
      aria-label={header === undefined ? topic : `${topic} in ${header}`}
      data-question={state}
      className={cn(
        "min-w-0 scroll-mt-28 scroll-mb-4 rounded-lg border",
        full ? TONES[tone] : "border-transparent text-muted",
      )}
    >
      <div className={cn("flex items-center gap-2 px-2.5 text-xs", full ? "h-8" : "-ml-2.5 h-6")}>
        {settled ? (
          <button
            type="button"
            aria-expanded={full}
            className="flex h-6 min-w-0 items-center gap-1.5 rounded hover:text-ink"
            onClick={() => setUnfolded(!full)}
          >
            <Icon aria-hidden className="size-3.5" />
            <span className="sr-only">{words}.</span>
            <span className="truncate">
              <span className="font-medium">{topic}</span>
              {taken !== undefined && `: ${taken}`}
            </span>
            <ChevronDown aria-hidden className={cn("size-3.5", full && "rotate-180")} />
          </button>
        ) : (
          <>
            <p className="flex min-w-0 items-center gap-1.5 font-medium">
              <Icon aria-hidden className="size-3.5" />
              <span className="truncate">{topic}</span>
            </p>
            <p className="ml-auto shrink-0 font-medium">{words}</p>
          </>
        )}
        {full && own && (
          <Button variant="ghost" size="sm" className="-mr-1.5 ml-auto h-6" onClick={takeBack}>
            Take back
          </Button>
        )}
      </div>
      {full && (
        <div className="wrap-anywhere flex flex-col gap-2 rounded-b-[7px] bg-surface px-2.5 pt-2 pb-2.5 text-ink">
          <p>{message}</p>
          <QuestionCells question={question} />
          <QuestionChoices question={{ ...question, answer: answerInFull }} />
        </div>
      )}
    </fieldset>
  );
}

export function QuestionList({
  questions,
  className,
}: {
  questions: ShownQuestion[];
  className?: string;
}): ReactElement | null {
  if (questions.length === 0) return null;
  return (
    <div className={cn("flex flex-col gap-1.5", className)}>
      {questions.map((question) => (
        <QuestionCard key={keyOf(question)} question={question} />
      ))}
    </div>
  );
}
