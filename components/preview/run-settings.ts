import { formatTime } from "@/components/ui/time-text";
import type { RunOptions } from "@/server/db/types/run";
import type { Preview } from "@/server/engine/types";
import { runOptions } from "@/server/inputs/run";

/** Above this many rows, one transaction holds its locks long enough to be felt. */
export const BATCH_THRESHOLD = 100_000;

/** The run bar's form. Numbers are text, as typed; a blank optional one is not given. */
export interface RunSettings {
  reason: string;
  typedCount: string;
  guard: "exact" | "at-most";
  atMost: string;
  batched: boolean;
  sizing: "adaptive" | "fixed";
  size: string;
  targetMs: string;
  restMs: string;
  maxLagSeconds: string;
  lockSeconds: string;
  statementSeconds: string;
  /** A time on the clock of the console's zone. */
  startAt: string;
}

export const DEFAULT_SETTINGS: RunSettings = {
  reason: "",
  typedCount: "",
  guard: "exact",
  atMost: "",
  batched: false,
  sizing: "adaptive",
  size: "5000",
  targetMs: "200",
  restMs: "",
  maxLagSeconds: "",
  lockSeconds: "",
  statementSeconds: "",
  startAt: "",
};

/** A whole number, with or without separators of thousands; else NaN. */
export function readCount(text: string): number {
  return /^(\d+|\d{1,3}([, ]\d{3})+)$/.test(text.trim()) ? Number(text.replace(/\D/g, "")) : Number.NaN;
}

/** The instant at which the zone's clocks show `clock`, or null where they never do. */
function instantOf(clock: string, timeZone: string): Date | null {
  const shownAt = (time: number): number => Date.parse(`${formatTime(time, timeZone).slice(0, 16).replace(" ", "T")}Z`);
  const wanted = Date.parse(`${clock.slice(0, 16)}Z`);
  if (Number.isNaN(wanted)) return null;
  // The second round mends a first guess that fell across a change of the clocks.
  const guess = wanted + (wanted - shownAt(wanted));
  const instant = guess + (wanted - shownAt(guess));
  return shownAt(instant) === wanted ? new Date(instant) : null;
}

export interface ReadSettings {
  options: RunOptions;
  startAt?: Date;
  errors: Partial<Record<keyof RunSettings, string>>;
}

type NumberField = "atMost" | "size" | "targetMs" | "restMs" | "maxLagSeconds" | "lockSeconds" | "statementSeconds";

/** The fields that are not named as their options are. */
const IN_SECONDS: Record<string, NumberField> = {
  lockTimeoutMs: "lockSeconds",
  statementTimeoutMs: "statementSeconds",
};

/** Not a resolver, which answers later: the Run button must never be a render behind the preview. */
export function readSettings(
  settings: RunSettings,
  preview: Pick<Preview, "changed" | "fingerprint"> | undefined,
  timeZone: string,
  now: number,
): ReadSettings {
  const optional = (field: NumberField, factor = 1): number | undefined =>
    settings[field].trim() === "" ? undefined : readCount(settings[field]) * factor;
  const options: RunOptions = {
    guard: settings.guard === "exact" ? { fingerprint: preview?.fingerprint } : { atMost: readCount(settings.atMost) },
    batching: settings.batched
      ? {
          size: readCount(settings.size),
          targetMs: settings.sizing === "adaptive" ? readCount(settings.targetMs) : undefined,
          restMs: optional("restMs"),
          maxLagSeconds: optional("maxLagSeconds"),
        }
      : undefined,
    lockTimeoutMs: optional("lockSeconds", 1000),
    statementTimeoutMs: optional("statementSeconds", 1000),
  };

  const errors: ReadSettings["errors"] = {};
  for (const { path, message } of runOptions.safeParse(options).error?.issues ?? []) {
    const option = String(path.at(-1));
    errors[IN_SECONDS[option] ?? (option as NumberField)] = message;
  }
  // The console allows less of these than a script may ask for.
  const narrow = (field: NumberField, value: number | undefined, least: number, most: number): void => {
    if (value === undefined || (value >= least && value <= most)) return;
    errors[field] = `Enter a whole number from ${least.toLocaleString("en")} to ${most.toLocaleString("en")}.`;
  };
  narrow("atMost", options.guard?.atMost, preview?.changed ?? 1, 1e12);
  narrow("targetMs", options.batching?.targetMs, 10, 600_000);
  narrow("restMs", options.batching?.restMs, 0, 600_000);
  narrow("maxLagSeconds", options.batching?.maxLagSeconds, 1, 86_400);
  if (settings.startAt === "") return { options, errors };
  const startAt = instantOf(settings.startAt, timeZone);
  if (!startAt) errors.startAt = `There is no such time in ${timeZone}.`;
  else if (startAt.getTime() <= now) errors.startAt = "That time has passed.";
  return { options, startAt: startAt ?? undefined, errors };
}
