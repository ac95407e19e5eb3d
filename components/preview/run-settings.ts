import { formatTime } from "@/components/ui/time-text";
import type { RunOptions } from "@/server/db/types/run";
import type { Preview } from "@/server/engine/types";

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

export function readSettings(
  settings: RunSettings,
  preview: Pick<Preview, "changed" | "fingerprint"> | undefined,
  timeZone: string,
  now: number,
): ReadSettings {
  const errors: ReadSettings["errors"] = {};
  const required = (field: NumberField, least: number, most: number): number => {
    const number = readCount(settings[field]);
    if (!(number >= least && number <= most)) {
      errors[field] = `Enter a whole number from ${least.toLocaleString("en")} to ${most.toLocaleString("en")}.`;
    }
    return number;
  };
  const optional = (field: NumberField, least: number, most: number, factor = 1): number | undefined =>
    settings[field].trim() === "" ? undefined : required(field, least, most) * factor;

  const options: RunOptions = {
    guard:
      settings.guard === "exact"
        ? { fingerprint: preview?.fingerprint }
        : { atMost: required("atMost", preview?.changed ?? 1, 1e12) },
    batching: settings.batched
      ? {
          size: required("size", 1, 1_000_000),
          targetMs: settings.sizing === "adaptive" ? required("targetMs", 10, 600_000) : undefined,
          restMs: optional("restMs", 0, 600_000),
          maxLagSeconds: optional("maxLagSeconds", 1, 86_400),
        }
      : undefined,
    lockTimeoutMs: optional("lockSeconds", 1, 86_400, 1000),
    statementTimeoutMs: optional("statementSeconds", 1, 86_400, 1000),
  };
  if (settings.startAt === "") return { options, errors };
  const startAt = instantOf(settings.startAt, timeZone);
  if (!startAt) errors.startAt = `There is no such time in ${timeZone}.`;
  else if (startAt.getTime() <= now) errors.startAt = "That time has passed.";
  return { options, startAt: startAt ?? undefined, errors };
}
