export const UNITS = ["seconds", "minutes", "hours", "days", "weeks", "months", "years"] as const;

export type Unit = (typeof UNITS)[number];

/** An interval that is one amount of one unit. Null for the rest, such as `-1 mons +3 days`. */
export function parseInterval(text: string): { amount: string; unit: Unit } | null {
  const [, amount, word = ""] = /^([-\d.]+) ([a-z]+?)s?$/.exec(text) ?? [];
  const unit = UNITS.find((each) => each === `${word === "mon" ? "month" : word}s`);
  return amount && unit ? { amount, unit } : null;
}

export function printInterval(amount: string, unit: Unit): string {
  if (amount === "") return "";
  return `${amount} ${amount === "1" ? unit.slice(0, -1) : unit}`;
}
