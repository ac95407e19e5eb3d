const formats = new Map<string, Intl.DateTimeFormat>();

function formatIn(timeZone: string): Intl.DateTimeFormat {
  const two = "2-digit";
  const fields = { year: "numeric", month: two, day: two, hour: two, minute: two, second: two } as const;
  try {
    return new Intl.DateTimeFormat("en-US", { ...fields, hourCycle: "h23", timeZoneName: "short", timeZone });
  } catch {
    // PostgreSQL knows zones that browsers do not. The text names its zone, so it is still true.
    return formatIn("UTC");
  }
}

/** 2025-03-09 14:05 UTC */
export function formatTime(value: Date | string | number, timeZone: string, seconds = false): string {
  const date = new Date(value);
  if (Number.isNaN(date.getTime())) return String(value);
  const format = formats.get(timeZone) ?? formatIn(timeZone);
  formats.set(timeZone, format);
  const part = Object.fromEntries(format.formatToParts(date).map(({ type, value }) => [type, value]));
  const clock = `${part.hour}:${part.minute}${seconds ? `:${part.second}` : ""}`;
  return `${part.year}-${part.month}-${part.day} ${clock} ${part.timeZoneName}`;
}

const RELATIVE = new Intl.RelativeTimeFormat("en-US");

/** "5 minutes ago" or "in 2 days"; null beyond a month, where a date says more. */
export function formatRelative(value: Date | string | number, now: number): string | null {
  const minutes = (new Date(value).getTime() - now) / 60_000;
  const size = Math.abs(minutes);
  if (size < 1) return "just now";
  if (size < 59.5) return RELATIVE.format(Math.round(minutes), "minute");
  if (size < 23.5 * 60) return RELATIVE.format(Math.round(minutes / 60), "hour");
  return size < 30 * 1440 ? RELATIVE.format(Math.round(minutes / 1440), "day") : null;
}
