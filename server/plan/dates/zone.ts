const BY_OFFSET = {
  "+00": "Z UT UTC GMT ZULU WET ETC/UTC ETC/GMT",
  "+01": "CET MET MEZ WEST WAT",
  "+02": "CEST MEST MESZ EET SAST",
  "+03": "EEST MSK EAT",
  "+05": "PKT",
  "+07": "ICT",
  "+08": "HKT SGT MYT PHT AWST",
  "+09": "JST KST",
  "+09:30": "ACST",
  "+10": "AEST",
  "+10:30": "ACDT",
  "+11": "AEDT",
  "+12": "NZST",
  "+13": "NZDT",
  "-02:30": "NDT",
  "-03": "ADT ART BRT",
  "-03:30": "NST",
  "-04": "EDT",
  "-05": "EST CDT COT PET",
  "-06": "MDT",
  "-07": "MST PDT",
  "-08": "PST AKDT",
  "-09": "AKST",
  "-10": "HST",
};

/** The abbreviations that mean one thing. Each is a fixed offset, whatever the season. */
export const ABBREVIATIONS = new Map(
  Object.entries(BY_OFFSET).flatMap(([offset, words]) => words.split(" ").map((word) => [word, offset])),
);

const AMBIGUOUS = new Set("ACT AMT AST BST CST ECT GST IST SST".split(" "));

/** An offset, and the name that some programs write after it. In `GMT+2` the sign is the one that people mean. */
const OFFSET = /^(?:(?:UTC|GMT) ?)?([+-]\d\d?(?::?\d\d){0,2}|Z(?![a-z]))? *(?:\[!?(.+)\]|\(.+\)|([a-z][\w/+-]*))?$/i;
const DAY_MS = 86_400_000;
const MOST_REMEMBERED = 50_000;

function remembering<T>(compute: (key: string) => T): (key: string) => T {
  const known = new Map<string, T>();
  return (key) => {
    if (known.size >= MOST_REMEMBERED) known.clear();
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as T;
  };
}

const formatIn = remembering((timeZone) => {
  // Intl also takes three-letter names, and guesses what they mean.
  if (!/^[a-z][\w/+-]{3,}$/i.test(timeZone)) return null;
  try {
    return new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  } catch {
    return null;
  }
});

function offsetMs(text: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /([+-])(\d\d??):?(\d\d)?:?(\d\d)?$/.exec(text) ?? [];
  return (sign === "-" ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

const offsetAt = (name: string, instant: number): number => offsetMs(formatIn(name)?.format(instant) ?? "");

/** Asking Intl is slow, so it is asked once for each zone and day. */
const offsetsAround = remembering((key) => {
  const [name = "", day] = key.split(" ");
  const midnight = Date.parse(`${day}T00:00Z`);
  return [...new Set([offsetAt(name, midnight - DAY_MS), offsetAt(name, midnight + 2 * DAY_MS)])];
});

/** The offsets under which the zone's clocks show this time: none where they skip it, and two where they repeat it. */
function offsetsOf(name: string, day: string, time: string): number[] {
  const around = offsetsAround(`${name} ${day}`);
  if (around.length === 1) return around;
  const shown = Date.parse(`${day}T${time.slice(0, 8)}Z`);
  return around.filter((offset) => offsetAt(name, shown - offset) === offset);
}

export type Zone =
  | {
      /** What to write after the time for PostgreSQL: an offset, a space and a name, or nothing. */
      suffix: string;
      /** The zone's clocks skip this time, or show it twice. */
      clockChange?: boolean;
    }
  | { fault: "unknown" | "ambiguous" | "contradictory" };

/** The zone that follows a time of day. `day` exists, and both it and `time` are in ISO. */
export function readZone(text: string, day: string, time: string): Zone {
  if (text === "") return { suffix: "" };
  const word = text.toUpperCase();
  const fixed = ABBREVIATIONS.get(word);
  if (fixed) return { suffix: fixed };
  if (AMBIGUOUS.has(word)) return { fault: "ambiguous" };
  const [, offset, bracketed, bare] = OFFSET.exec(text) ?? [];
  if (!offset && bracketed) return readZone(bracketed, day, time);
  const name = (bracketed ?? bare ?? "").toLowerCase();
  const named = !ABBREVIATIONS.has(name.toUpperCase()) && formatIn(name) !== null;
  if (!offset) {
    if (!named || bare !== text) return { fault: "unknown" };
    return { suffix: ` ${text}`, clockChange: offsetsOf(name, day, time).length !== 1 };
  }
  if (/z/i.test(offset)) return { suffix: "+00" };
  if (named && !offsetsOf(name, day, time).includes(offsetMs(offset))) return { fault: "contradictory" };
  // After an offset, only a zone's name or abbreviation may be passed over: not BC, PM or DST.
  return named || !bare || /^(?!dst)[a-z]{1,4}t$|^utc$|^msk$/.test(name) ? { suffix: offset } : { fault: "unknown" };
}

/** Whether a column without a zone would lose something by dropping this suffix. */
export function isOffUtc(suffix: string): boolean {
  return /[1-9a-z]/i.test(suffix);
}

/** A zone for PostgreSQL's `TimeZone`, which would take `GMT+2` and `+02:00` as two hours behind UTC. */
export function zoneSetting(text: string): string {
  const [, sign, hours = "", minutes] = /^(?:UTC|GMT)? ?([+-])(\d\d?)(?::?(\d\d))?$/i.exec(text) ?? [];
  if (!sign) return text;
  const size = hours.padStart(2, "0") + (minutes && minutes !== "00" ? `:${minutes}` : "");
  return `<${sign}${size.replace(":", "")}>${sign === "+" ? "-" : "+"}${size}`;
}
