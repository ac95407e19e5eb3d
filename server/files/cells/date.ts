import type { ColumnType } from "../../catalog/types";
import { type CellContext, type CellReader, doubt, type Fault, remark, vote } from "./reader";

type Day = [year: number, month: number, day: number];

const NOT_A_DATE: Fault = { fault: "is not a date. Write it as 2026-04-25" };
const NO_SUCH_DAY: Fault = { fault: "is no day of the calendar" };
/** Every day but 29 February, which is left to `exists`. */
const ISO_DAY =
  /^(?!0000)\d{4}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)/
    .source;
const ISO_TIME = / (?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?/.source;
const TIME =
  /(?:^|T|,? +(?:at +)?)(\d\d?):(\d\d)(?::(\d\d)([.,]\d+)?)? *(?:([ap])\.?m\.?)? *(Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d){0,2})?$/i;
/** What only PostgreSQL writes, and so only it needs to read. */
const FAR = /^(?:-?infinity|\d{4,}-\d\d-\d\d.* BC|\d{5,}-\d\d-\d\d.*)$/i;

let monthNames: Map<string, number> | undefined;

function monthNamed(word: string): number | undefined {
  if (!monthNames) {
    monthNames = new Map([
      ["sept", 9],
      ["mrz", 3],
    ]);
    for (const language of ["pt", "nl", "it", "es", "fr", "de", "en"]) {
      for (const month of ["long", "short"] as const) {
        const format = new Intl.DateTimeFormat(language, { month, timeZone: "UTC" });
        for (let index = 0; index < 12; index++) {
          monthNames.set(format.format(Date.UTC(2001, index)).toLowerCase().replace(".", ""), index + 1);
        }
      }
    }
  }
  return monthNames.get(word.toLowerCase());
}

function exists([year, month, day]: Day): boolean {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const length = month === 2 ? (leap ? 29 : 28) : [4, 6, 9, 11].includes(month) ? 30 : 31;
  return year > 0 && month >= 1 && month <= 12 && day >= 1 && day <= length;
}

/** As Excel reads two digits: 00 to 29 are this century's. */
function fullYear(digits: string, context: CellContext): number {
  if (digits.length > 2) return Number(digits);
  remark(context, "short-year");
  return Number(digits) + (Number(digits) < 30 ? 2000 : 1900);
}

function numbered([, a = "", mark, b = "", c = ""]: RegExpExecArray, text: string, context: CellContext): Day | Fault {
  if (context.style === "year-first" && c.length === 2) return [fullYear(a, context), Number(b), Number(c)];
  const year = fullYear(c, context);
  const dayFirst: Day = [year, Number(b), Number(a)];
  const monthFirst: Day = [year, Number(a), Number(b)];
  // 26-04-25 is as likely to start with its year as to end with it.
  const yearless = mark === "-" && c.length === 2 && exists([2000 + Number(a), Number(b), Number(c)]);
  if (yearless || (exists(dayFirst) && exists(monthFirst))) {
    if (yearless || Number(a) !== Number(b)) doubt(context, text);
    if (mark === ".") vote(context, "dotted");
    return context.style === "month-first" ? monthFirst : dayFirst;
  }
  if (!exists(dayFirst) && !exists(monthFirst)) return NO_SUCH_DAY;
  const own = exists(dayFirst) ? "day-first" : "month-first";
  vote(context, own);
  if (!context.style || context.style === own) return own === "day-first" ? dayFirst : monthFirst;
  return { fault: `is not a ${context.style} date, as the column is read` };
}

function readDay(text: string, context: CellContext): Day | Fault {
  const yearFirst = /^(\d{4})[-/.年년] ?(\d\d?)[-/.月월] ?(\d\d?)[.日일]?$|^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (yearFirst) return yearFirst.slice(1).filter(Boolean).map(Number) as Day;
  const numbers = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?$/.exec(text);
  if (numbers) return numbered(numbers, text, context);

  const words = text
    .replace(/^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i, "")
    .replace(/(?<=\d)(?:st|nd|rd|th|er)\b| (?:de|of)(?= )/gi, "")
    .match(/\d+|\p{L}+/gu);
  const at = words?.findIndex((word) => monthNamed(word)) ?? -1;
  if (words?.length !== 3 || at < 0 || at > 1) return NOT_A_DATE;
  const month = monthNamed(words.splice(at, 1)[0] ?? "") ?? 0;
  const [day = "", year = ""] = words[0]?.length === 4 ? words.reverse() : words;
  return /^\d\d? \d\d(\d\d)?$/.test(`${day} ${year}`) ? [fullYear(year, context), month, Number(day)] : NOT_A_DATE;
}

function readTime([, hours = "", minutes = "", seconds = "00", fraction = "", half]: RegExpExecArray): string | null {
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  if (Number(hours) > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 59) return null;
  return `${String(hour).padStart(2, "0")}:${minutes}:${seconds}${fraction.replace(",", ".")}`;
}

export function dateReader(type: ColumnType): CellReader {
  const dayOnly = type.name === "date";
  // Most cells are already as PostgreSQL writes them.
  const ready = new RegExp(`${ISO_DAY}${dayOnly ? "" : `(?:${ISO_TIME}${type.zoned ? "(?:[+-]\\d\\d)?" : ""})?`}$`);
  return (cell, kind, context) => {
    if (ready.test(cell)) return cell;
    if (FAR.test(cell)) return cell;
    if (/^\d{1,5}(?:[.,]\d+)?$/.test(cell) || (kind === "number" && cell.length !== 8)) {
      return { fault: "is a number, not a date. In Excel, give the column a date format" };
    }
    const text = cell.normalize("NFKC");
    const clock = TIME.exec(text);
    const day = readDay(clock ? text.slice(0, clock.index) : text, context);
    if (!Array.isArray(day)) return day;
    if (!exists(day)) return NO_SUCH_DAY;
    const date = day.map((part, index) => String(part).padStart(index === 0 ? 4 : 2, "0")).join("-");
    if (!clock) return date;

    const time = readTime(clock);
    if (!time) return { fault: "has no valid time of day" };
    if (dayOnly) return /[1-9]/.test(time) ? { fault: "has a time of day, which a date column would lose" } : date;
    const offset = clock[6] === undefined ? "" : clock[6].replace(/^(?:Z|UTC|GMT)/i, "") || "+00";
    if (type.zoned) return `${date} ${time}${offset}`;
    return /[1-9]/.test(offset) ? { fault: "has a time zone, which this column would lose" } : `${date} ${time}`;
  };
}
