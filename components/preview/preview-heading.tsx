"use client";

import { RefreshCw } from "lucide-react";
import type { ReactElement } from "react";
import { IconButton } from "@/components/ui/controls/button";
import { Badge } from "@/components/ui/feedback/badge";
import { Spinner } from "@/components/ui/feedback/spinner";
import { formatCount, plural } from "@/components/ui/number";
import { countsText, type Verb } from "./run-wording";
import type { LivePreview } from "./use-preview";

function headline({ phase, explanation, result }: LivePreview, verb: Verb): string {
  if (phase === "ready" && result) return countsText(verb, result.preview);
  if (phase === "rehearsing") return "Rehearsing…";
  if (phase === "unrehearsed") return "Not rehearsed yet";
  if (phase === "failed") return "No preview";
  if (phase === "incomplete") return "Preview";
  const estimate = phase === "counting" ? explanation?.steps[0]?.estimate : null;
  return estimate == null ? "Counting…" : `About ${plural(estimate, "row")} (an estimate) · counting…`;
}

interface PreviewHeadingProps {
  live: LivePreview;
  verb: Verb;
  sentence: string;
  /** Some setter applies only to some of the matched rows. */
  conditional: boolean;
}

export function PreviewHeading({ live, verb, sentence, conditional }: PreviewHeadingProps): ReactElement {
  const preview = live.phase === "ready" ? live.result?.preview : undefined;
  const same = preview && verb !== "Undo" && !preview.violation ? preview.matched - preview.changed : 0;
  // Conditions, row security and triggers also keep a matched row from being written.
  const plain =
    verb === "Update" &&
    !conditional &&
    !preview?.rehearsed &&
    !preview?.notices.some(({ code }) => code === "row-security");
  return (
    <div className="flex shrink-0 flex-col gap-0.5 border-b px-4 py-2.5">
      <div className="flex min-h-7 items-center gap-2">
        <div role="status" className="flex min-w-0 flex-1 flex-wrap items-baseline gap-x-2.5">
          <h2 className="font-semibold text-base tabular-nums">
            {preview?.violation ? "The rehearsal failed" : headline(live, verb)}
          </h2>
          {same > 0 && (
            <span className="text-muted text-xs tabular-nums">
              {formatCount(same)}{" "}
              {plain
                ? `already ${same === 1 ? "has" : "have"} these values`
                : `would stay as ${same === 1 ? "it is" : "they are"}`}
            </span>
          )}
        </div>
        {preview?.rehearsed && !preview.violation && (
          <Badge tone={preview.differences > 0 ? "warning" : "success"}>Rehearsed</Badge>
        )}
        {["explaining", "counting", "rehearsing"].includes(live.phase) && <Spinner />}
        {live.phase !== "incomplete" && (
          <IconButton label="Refresh the preview" onClick={live.refresh}>
            <RefreshCw />
          </IconButton>
        )}
      </div>
      {sentence && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a long one scrolls, so the keyboard must reach it
        <p tabIndex={0} className="wrap-anywhere max-h-17 overflow-y-auto rounded text-muted">
          {sentence}
        </p>
      )}
    </div>
  );
}
