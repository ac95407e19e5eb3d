import { readClock } from "./clock";
import { type Day, exists, isoDay, monthNamed, plainForms, possibleOrders, readDay, withCentury } from "./day";
import { type DatedType, mapDates } from "./within";
import { isOffUtc, readZone } from "./zone";

/** What is worth saying about a date that is taken. */
export type DateRemark = "dotted" | "short-year" | "gmt-sign" | "ambiguous-zone" | "zone-ignored" | "clock-change";

/** One way to read a date. The same `way` picks the like reading of another date. */
export interface Reading {
  way: string;
  day: Day;
  text: string;
}

export interface RemarkedDate {
  remark: DateRemark;
  written: string;
  read: string;
}

export interface RefusedDate {
  written: string;
  /** Reads after the date, or after "The date". It holds no value. */
  fault: string;
  /** What it could mean, where that is the fault. */
  readings: Reading[];
}

export interface DateLiteral {
  /** PostgreSQL reads this alike under every DateStyle, unless a date in it is refused. */
  text: string;
  remarked: RemarkedDate[];
  refused: RefusedDate[];
}

export interface LiteralOptions {
  /** Answers for the dates that can be read in this way, and leaves the others as they are. */
  way?: string;
  /** Refuses what psql would read as another value than Setwise does. */
  likePsql?: boolean;
}

const ISO_DAY = /^\d{4}-\d\d-\d\d$/;
const GMT_SIGN = /(?<![a-z/])(?:GMT|UTC) ?(?=[+-]\d)/i;
/** No date is longer, and PostgreSQL refuses such a text. */
const LONGEST = 200;

/** Whether PostgreSQL would go by its DateStyle, in a text that Setwise cannot read. */
function needsOrder(text: string): boolean {
  const rest = text.replace(/\d+:\d+(?::\d+)?(?:\.\d+)?(?: ?[+-][\d:]+)?/, " ");
  const numbers = rest.match(/\d+/g) ?? [];
  const named = rest.match(/\p{L}+/gu)?.some(monthNamed);
  if (named) return numbers.length >= 2 && numbers.every((number) => number.length <= 2);
  return numbers.length >= 3 && (numbers[0]?.length ?? 0) <= 2;
}

/** The day with which a text starts, in each way that it can be read. */
function leadingDay(text: string): { head: string; days: [way: string, Day][]; remarks: DateRemark[] } | null {
  const ends = [...text.matchAll(/(?<=\S)(?=,? |[T+]\d|Z$|$)/g)].map(({ index }) => index);
  const head = ends.map((end) => text.slice(0, end)).findLast((each) => !each.includes(":") && readDay(each));
  const written = head === undefined ? null : readDay(head);
  if (head === undefined || !written) return null;
  const short = written.shortYear && !/\bBC\b/i.test(text);
  const remarks: DateRemark[] = short ? ["short-year"] : [];
  let days: [string, Day][];
  if ("day" in written) days = [["", written.day]];
  else {
    const orders = possibleOrders(written);
    days = (orders.length > 0 ? orders : (["year-first"] as const)).map((way) => [way, written[way] ?? [0, 0, 0]]);
    days = days.filter(([, day], at) => days.findIndex(([, other]) => String(other) === String(day)) === at);
    if (written.mark === "." && days.length > 1) remarks.push("dotted");
  }
  // PostgreSQL puts the years 30 to 69 in this century, and spreadsheets put them in the last.
  const centuries = ([way, day]: [string, Day]): [string, Day][] => [
    [way, withCentury(day)],
    ...(day[0] >= 30 && day[0] < 70 ? [[`${way} later`, day.with(0, day[0] + 2000)] as [string, Day]] : []),
  ];
  return { head, days: (short ? days.flatMap(centuries) : days).filter(([, day]) => exists(day)), remarks };
}

/** What follows the day. Forms that only PostgreSQL reads, such as 24:00 and BC, stay as they are. */
function readRest(rest: string, day: Day | null, type: string): { text: string; remarks: DateRemark[] } | null {
  const remarks: DateRemark[] = type === "timestamptz" && GMT_SIGN.test(rest) ? ["gmt-sign"] : [];
  const clock = readClock(rest);
  const asWritten = { text: rest.replace(GMT_SIGN, ""), remarks };
  if (!day || !clock?.time || clock.before !== "") return asWritten;
  const zone = readZone(clock.after, isoDay(day), clock.time);
  if ("fault" in zone) {
    if (zone.fault === "ambiguous" && type !== "date")
      remarks.push(type === "timestamp" ? "zone-ignored" : "ambiguous-zone");
    return zone.fault === "contradictory" ? null : asWritten;
  }
  if (type === "timestamp" && isOffUtc(zone.suffix)) remarks.push("zone-ignored");
  if (type === "timestamptz" && zone.clockChange) remarks.push("clock-change");
  if (/^[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)? ?(?:Z|[+-][\d:]+)?$/.test(rest)) return asWritten;
  // The server may have a table of abbreviations of its own. The usual one lacks WEST.
  return { text: ` ${clock.time}${/^(?!west$)[a-z]+$/i.test(clock.after) ? ` ${clock.after}` : zone.suffix}`, remarks };
}

function readOne(written: string, type: string, { way, likePsql }: LiteralOptions, found: DateLiteral): string {
  if (ISO_DAY.test(written) || written.length > LONGEST) return written;
  const refuse = (fault: string, readings: Reading[] = []): string => {
    found.refused.push({ written, fault, readings });
    return written;
  };
  const text = plainForms(written).trim().replace(/\s+/g, " ");
  const { head = "", days = [], remarks = [] } = leadingDay(text) ?? {};
  if (days.length === 0) {
    if (needsOrder(text)) return refuse(head ? "is no day of the calendar" : "is not clear. Write it as 2026-04-25");
    if (!GMT_SIGN.test(text)) return written;
  }
  const dayFirst = remarks.includes("dotted") && !likePsql;
  const candidates = dayFirst ? days.filter(([each]) => each.startsWith("day-first")) : days;
  const readings: Reading[] = [];
  for (const [way, day] of candidates.length > 0 ? candidates : [["", null] as const]) {
    const rest = readRest(day ? text.slice(head.length) : text, day, type);
    if (!rest) return refuse("has an offset that its time zone does not have at that time");
    readings.push({ way, day: day ?? [0, 0, 0], text: (day ? isoDay(day) : "") + rest.text });
    remarks.push(...rest.remarks);
  }
  const [only, other] = readings as [Reading, ...Reading[]];
  if (other)
    return readings.find((each) => each.way === way)?.text ?? refuse("can be read in more than one way", readings);
  if (likePsql && remarks.includes("gmt-sign"))
    return refuse("has an offset whose sign PostgreSQL turns round", [only]);
  for (const remark of remarks) found.remarked.push({ remark, written, read: only.text });
  return way === undefined ? only.text : written;
}

/** A value as a person wrote it in a plan or a form, with each date in it spelt as ISO. Any other type's is unchanged. */
export function readDateLiteral(text: string, type: DatedType, options: LiteralOptions = {}): DateLiteral {
  const found: DateLiteral = { text, remarked: [], refused: [] };
  found.text = mapDates(text, type, (date, name) => readOne(date, name, options, found));
  return found;
}
