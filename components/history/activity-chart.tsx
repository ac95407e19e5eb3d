"use client";

import { type KeyboardEvent, type ReactElement, useState } from "react";
import { plural } from "@/components/ui/number";
import type { Period } from "@/server/audit/history/overview";
import { formatValue } from "@/server/plan/formats";

export function writtenTime(time: string): string {
  return formatValue(time.replace("T", ", "), "written-date");
}

function describe({ from, to, runs, failed, rows }: Period): string {
  const when = from.slice(0, 10) === to.slice(0, 10) ? writtenTime(from) : `${writtenTime(from)} to ${writtenTime(to)}`;
  return `${when}: ${plural(runs, "run")}${failed > 0 ? ` (${failed} failed)` : ""}, ${plural(rows, "row")} changed`;
}

const MOVES: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };

/** Runs over time. Its bars are too narrow to be buttons, so the whole chart is one slider. */
export function ActivityChart({
  periods,
  onChoose,
}: {
  periods: Period[];
  onChoose: (period: Period) => void;
}): ReactElement | null {
  const [pointed, setPointed] = useState<number | null>(null);
  const [first, last] = [periods[0], periods.at(-1)];
  if (!first || !last) return null;
  const most = Math.max(1, ...periods.map(({ runs }) => runs));
  const clamp = (index: number): number => Math.max(0, Math.min(periods.length - 1, index));
  const index = clamp(pointed ?? Infinity);
  const current = periods[index] ?? last;
  const under = (event: { clientX: number; currentTarget: Element }): number => {
    const box = event.currentTarget.getBoundingClientRect();
    return clamp(Math.floor(((event.clientX - box.left) / box.width) * periods.length));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const move = MOVES[event.key];
    if (move) setPointed(clamp(index + move));
    else if (event.key === "Enter") onChoose(current);
    else return;
    event.preventDefault();
  };
  return (
    <div className="border-b px-4 pt-3 pb-2">
      <div
        role="slider"
        tabIndex={0}
        aria-label="Runs over time. Enter narrows the list to a period"
        aria-valuemin={0}
        aria-valuemax={periods.length - 1}
        aria-valuenow={index}
        aria-valuetext={describe(current)}
        className="flex h-14 cursor-pointer gap-px rounded-sm sm:gap-0.5"
        onPointerMove={(event) => setPointed(under(event))}
        onPointerLeave={() => setPointed(null)}
        onFocus={() => setPointed(index)}
        onBlur={() => setPointed(null)}
        onKeyDown={onKeyDown}
        onClick={(event) => onChoose(periods[under(event)] ?? last)}
      >
        {periods.map(({ from, runs, failed }, nth) => (
          <div
            key={from}
            data-pointed={nth === pointed}
            className="flex flex-1 items-end rounded-t-sm border-line-strong border-b data-[pointed=true]:bg-hover"
          >
            <div
              className="w-full overflow-hidden rounded-t-sm bg-accent-solid"
              style={{ height: runs > 0 ? `max(3px, ${(runs / most) * 100}%)` : 0 }}
            >
              {failed > 0 && (
                <div className="border-surface border-b bg-danger" style={{ height: `${(failed / runs) * 100}%` }} />
              )}
            </div>
          </div>
        ))}
      </div>
      <div aria-hidden className="mt-1.5 flex justify-between gap-4 whitespace-nowrap text-muted text-xs">
        {pointed === null ? (
          <>
            <span>{writtenTime(first.from)}</span>
            <span className="max-sm:hidden">Runs over time. Click a bar to narrow the list.</span>
            <span>{writtenTime(last.to)}</span>
          </>
        ) : (
          <span className="mx-auto truncate text-ink">{describe(current)}</span>
        )}
      </div>
    </div>
  );
}
