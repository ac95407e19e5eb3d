export type DateOrder = "day-first" | "month-first" | "year-first";

export type Day = [year: number, month: number, day: number];

/** What a day's text could mean. A year of two digits is as written, and a day need not exist. */
export type WrittenDay = { shortYear: boolean } & (
  | { day: Day }
  | { mark: string; "day-first": Day; "month-first": Day; "year-first"?: Day }
);

let monthNames: Map<string, number> | undefined;

export function monthNamed(word: string): number | undefined {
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

/** Wide forms, and odd spaces and hyphens, as their plain ones. NFKC would also make a digit of a footnote mark. */
export function plainForms(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  return text
    .normalize("NFC")
    .replace(/[\uff01-\uff5e\p{Zs}]/gu, (character) => character.normalize("NFKC"))
    .replace(/[\u2010\u2011\u2212]/g, "-");
}

export function exists([year, month, day]: Day): boolean {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const length = month === 2 ? (leap ? 29 : 28) : [4, 6, 9, 11].includes(month) ? 30 : 31;
  return year > 0 && month >= 1 && month <= 12 && day >= 1 && day <= length;
}

/** As Excel reads two digits: 00 to 29 are this century's. */
export function withCentury([year, month, day]: Day): Day {
  return [year < 100 ? year + (year < 30 ? 2000 : 1900) : year, month, day];
}

export function isoDay([year, month, day]: Day): string {
  return `${String(year).padStart(4, "0")}-${month < 10 ? "0" : ""}${month}-${day < 10 ? "0" : ""}${day}`;
}

function readNamed(text: string): WrittenDay | null {
  const words = text.replace(/(?<=\d)(?:st|nd|rd|th|er)\b| (?:de|of)(?= )/gi, "").match(/\p{N}+|\p{L}+/gu);
  const at = words?.findIndex((word) => monthNamed(word)) ?? -1;
  if (words?.length !== 3 || at < 0 || at > 1) return null;
  const month = monthNamed(words.splice(at, 1)[0] ?? "") ?? 0;
  const [day = "", year = ""] = words[0]?.length === 4 ? words.reverse() : words;
  if (!/^\d\d? \d\d(\d\d)?$/.test(`${day} ${year}`)) return null;
  return { day: [Number(year), month, Number(day)], shortYear: year.length === 2 };
}

/** Null where the text is not a day and nothing else. */
export function readDay(written: string): WrittenDay | null {
  const text = written.replace(/^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i, "");
  const yearFirst = /^(\d{4})[-/.年년] ?(\d\d?)[-/.月월] ?(\d\d?)[.日일]?$|^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (yearFirst) return { day: yearFirst.slice(1).filter(Boolean).map(Number) as Day, shortYear: false };
  const [, first, mark = "", second, third = ""] = /^(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?$/.exec(text) ?? [];
  if (!first) return readNamed(text);
  const [a, b, c, shortYear] = [Number(first), Number(second), Number(third), third.length === 2];
  return {
    mark,
    shortYear,
    "day-first": [c, b, a],
    "month-first": [c, a, b],
    "year-first": shortYear ? [a, b, c] : undefined,
  };
}

/** The orders in which numbers give a day of the calendar. */
export function possibleOrders(written: Extract<WrittenDay, { mark: string }>): DateOrder[] {
  const fits = (day: Day | undefined): boolean => !!day && exists(written.shortYear ? withCentury(day) : day);
  const orders: DateOrder[] = [];
  if (fits(written["day-first"])) orders.push("day-first");
  if (fits(written["month-first"])) orders.push("month-first");
  // 26-04-25 is as likely to start with its year as to end with it.
  if (written.mark === "-" && fits(written["year-first"])) orders.push("year-first");
  return orders;
}
