/** A date or a timestamp in the parts that a calendar can alter. `rest` is the time and offset, exactly as written. */
export interface DateTimeParts {
  day: string;
  rest: string;
}

/** Null for what no calendar holds: infinity, BC, the year 10000, `now`. */
export function parseDateTime(text: string): DateTimeParts | null {
  const [, day, rest = ""] = /^(\d{4}-\d\d-\d\d)([ T][\d:.+-]*(?:Z| (?!BC)[A-Za-z][\w/+-]*)?)?$/.exec(text) ?? [];
  if (!day || day.startsWith("0000")) return null;
  const date = new Date(`${day}T00:00:00Z`);
  return !Number.isNaN(date.getTime()) && date.toISOString().startsWith(day) ? { day, rest } : null;
}

/** The value on another day, with its time kept to the microsecond. */
export function withDay(text: string, day: string, timed: boolean): string {
  return `${day}${parseDateTime(text)?.rest ?? (timed ? " 00:00:00" : "")}`;
}

/** The offset or the zone that a timestamp or a time spells out, which overrules the page's zone. */
export function explicitOffset(text: string): string | null {
  const offset = /:\d\d(?:\.\d+)? ?([+-]\d\d?(?::?\d\d){0,2}|Z|UTC)(?: BC)?$/.exec(text)?.[1];
  if (!offset) return /:\d\d(?:\.\d+)? ([a-z][\w/+-]{2,})$/i.exec(text)?.[1] ?? null;
  return /^(?:Z|UTC|[+-][0:]+)$/.test(offset) ? "UTC" : `UTC${offset}`;
}
