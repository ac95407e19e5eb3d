import type { Day } from "./day";
import type { DateRemark, RefusedDate } from "./literal";

const MONTHS = "January February March April May June July August September October November December".split(" ");

/** 4 March 2026 */
export function dayInWords([year, month, day]: Day): string {
  return `${day} ${MONTHS[month - 1]} ${year}`;
}

/** `of` names what the date is for. A secret one is not quoted. */
export function refusalWords({ written, fault, readings }: RefusedDate, of: string, secret: boolean): string {
  if (secret) return `The date for ${of} ${fault}.${readings.length > 0 ? " Write it as 2026-04-25 18:30+02." : ""}`;
  const several = readings.length > 1;
  const spellings = readings.map(({ text, day }) => (several ? `${text} for ${dayInWords(day)}` : text));
  return `"${written}" for ${of} ${fault}.${readings.length > 0 ? ` Write ${spellings.join(", or ")}.` : ""}`;
}

/** Each reads after the date. */
export const REMARK_WORDS: Record<DateRemark, string> = {
  dotted: "has dots, so its day comes first",
  "short-year": "has a year of two digits",
  "gmt-sign": "is ahead of UTC by a plus and behind it by a minus",
  "ambiguous-zone": "has an abbreviation that stands for several time zones, and PostgreSQL picks one",
  "zone-ignored": "has a time zone, which a timestamp without one ignores",
  "clock-change": "falls where its zone's clocks change, so it occurs twice or not at all, and standard time is taken",
};
