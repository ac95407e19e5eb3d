import type { ColumnType } from "../../catalog/types";
import { readClock } from "../../plan/dates/clock";
import {
  type Day,
  exists,
  isoDay,
  plainForms,
  possibleOrders,
  readDay,
  type WrittenDay,
  withCentury,
} from "../../plan/dates/day";
import { type DatedType, dateTypeIn, mapDates } from "../../plan/dates/within";
import { isOffUtc, readZone } from "../../plan/dates/zone";
import { type CellContext, type CellReader, doubt, type Fault, remark, vote } from "./reader";

const NOT_A_DATE: Fault = { fault: "is not a date. Write it as 2026-04-25" };
const NO_SUCH_DAY: Fault = { fault: "is no day of the calendar" };
const ZONE_FAULTS = {
  unknown: "has a time zone that is not known. Write a name such as Europe/Berlin, or an offset such as +02:00",
  ambiguous:
    "has an abbreviation that stands for several time zones. Write a name such as Asia/Kolkata, or an offset such as +05:30",
  contradictory: "has an offset that its time zone does not have at that time",
};
/** Every day but 29 February, which is left to `exists`. */
const ISO_DAY =
  /^(?!0000)\d{4}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)/
    .source;
const ISO_TIME = / (?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?/.source;
/** What only PostgreSQL writes, and so only it needs to read. */
const FAR = /^(?:-?infinity|\d{4,}-\d\d-\d\d.* BC|\d{5,}-\d\d-\d\d.*)$/i;
/** No date is longer, and the patterns that read one are slow on a long text. */
const LONGEST = 200;

/** A cell that can be read in one order only speaks for its whole column. */
function inColumnOrder(written: WrittenDay, text: string, context: CellContext): Day | Fault {
  if ("day" in written) return written.day;
  if (context.style === "year-first" && written["year-first"]) return written["year-first"];
  const [own, other] = possibleOrders(written);
  if (!own) return NO_SUCH_DAY;
  if (other || own === "year-first") {
    const [, month, day] = written["day-first"];
    if (month !== day || possibleOrders(written).includes("year-first")) doubt(context, text);
    if (written.mark === ".") vote(context, "dotted");
    return written[context.style === "month-first" ? "month-first" : "day-first"];
  }
  vote(context, own);
  if (!context.style || context.style === own) return written[own];
  return { fault: `is not a ${context.style} date, as the column is read` };
}

export function dateReader(type: Pick<ColumnType, "name" | "zoned">): CellReader {
  const dayOnly = type.name === "date";
  // Most cells are already as PostgreSQL writes them.
  const ready = new RegExp(`${ISO_DAY}${dayOnly ? "" : `(?:${ISO_TIME}${type.zoned ? "(?:[+-]\\d\\d)?" : ""})?`}$`);
  return (cell, kind, context) => {
    if (ready.test(cell)) return cell;
    if (cell.length > LONGEST) return NOT_A_DATE;
    if (FAR.test(cell)) return cell;
    if (/^\d{1,5}(?:[.,]\d+)?$/.test(cell) || (kind === "number" && cell.length !== 8)) {
      return { fault: "is a number, not a date. In Excel, give the column a date format" };
    }
    const text = plainForms(cell);
    if (/\p{No}/u.test(text)) return { fault: "is not a date: it has a footnote mark, or another raised digit" };
    const clock = readClock(text);
    const dayText = clock?.before ?? text;
    const written = readDay(dayText);
    if (!written) return NOT_A_DATE;
    if (written.shortYear) remark(context, "short-year");
    const found = inColumnOrder(written, dayText, context);
    if (!Array.isArray(found)) return found;
    const day = written.shortYear ? withCentury(found) : found;
    if (!exists(day)) return NO_SUCH_DAY;
    const date = isoDay(day);
    if (!clock) return date;

    const { time, after } = clock;
    if (!time || /^[\d:.,]/.test(after)) return { fault: "has no valid time of day" };
    if (dayOnly && /[1-9]/.test(time)) return { fault: "has a time of day, which a date column would lose" };
    const zone = readZone(after, date, time);
    if (dayOnly && !("fault" in zone && zone.fault === "unknown")) return date;
    if ("fault" in zone && (type.zoned || zone.fault === "unknown")) return { fault: ZONE_FAULTS[zone.fault] };
    if ("fault" in zone || (!type.zoned && isOffUtc(zone.suffix)))
      return { fault: "has a time zone, which this column would lose" };
    if (zone.clockChange) remark(context, "clock-change");
    return `${date} ${time}${type.zoned ? zone.suffix : ""}`;
  };
}

/** Reads the dates in what `outer` gives, which is an array or a range in PostgreSQL's own text. */
export function innerDatesReader(type: DatedType, outer: CellReader): CellReader {
  const name = dateTypeIn(type) ?? "date";
  const read = dateReader({ name, zoned: name === "timestamptz" });
  return (cell, kind, context) => {
    const text = outer(cell, kind, context);
    if (typeof text !== "string") return text;
    let fault: Fault | undefined;
    const value = mapDates(text, type, (date) => {
      const day = read(date, undefined, context);
      if (typeof day === "string") return day;
      fault ??= { fault: `has an item that ${day.fault}` };
      return date;
    });
    return fault ?? value;
  };
}
