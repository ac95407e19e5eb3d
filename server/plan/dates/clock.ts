/** A time of day, and whatever follows it. */
const CLOCK = /(?:^|T|,? +(?:at +)?)(\d\d?):(\d\d)(?::(\d\d)([.,]\d+)?)? *(?:([ap])\.?m\b\.?)? *(.*)$/i;

export interface WrittenClock {
  /** The text before the time. */
  before: string;
  /** As `18:30:00`; null where it is no time within a day. */
  time: string | null;
  /** The text after it, which names its zone. */
  after: string;
}

/** Null where the text has no time of day. */
export function readClock(text: string): WrittenClock | null {
  const found = text.includes(":") ? CLOCK.exec(text) : null;
  if (!found) return null;
  const [, hours = "", minutes = "", seconds = "00", fraction = "", half, after = ""] = found;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const valid = Number(hours) <= (half ? 12 : 23) && Number(minutes) <= 59 && Number(seconds) <= 59;
  const time = `${String(hour).padStart(2, "0")}:${minutes}:${seconds}${fraction.replace(",", ".")}`;
  return { before: text.slice(0, found.index), time: valid ? time : null, after };
}
