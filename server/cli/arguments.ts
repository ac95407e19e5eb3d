import { InvalidArgumentError } from "commander";
import { zoneSetting } from "../plan/dates/zone";

const UNIT_MS = new Map([
  ["ms", 1],
  ["s", 1000],
  ["min", 60_000],
  ["h", 3_600_000],
]);
const DAY_MS = 86_400_000;

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `Give a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : " up"}.`,
    );
  };
}

/** In milliseconds. */
export function duration(text: string): number {
  const [, amount, unit = ""] = /^(\d+(?:\.\d+)?) ?([a-z]+)$/.exec(text) ?? [];
  const ms = Math.round(Number(amount) * (UNIT_MS.get(unit) ?? Number.NaN));
  if (ms >= 1 && ms <= DAY_MS) return ms;
  throw new InvalidArgumentError("Give a time of up to a day with its unit, such as 500ms, 5s, 2min or 1h.");
}

/** So that an unset shell variable never switches a guard off. */
export function notBlank(text: string): string {
  if (text.trim() === "") throw new InvalidArgumentError("It must not be empty.");
  return text;
}

export function timeZone(text: string): string {
  return zoneSetting(notBlank(text));
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function parameter(text: string, earlier: [string, string][] = []): [string, string][] {
  const [name, value] = text.split(/=(.*)/s);
  if (!name || value === undefined) throw new InvalidArgumentError("Write it as name=value.");
  if (earlier.some(([other]) => other === name)) throw new InvalidArgumentError(`"${name}" is given twice.`);
  return [...earlier, [name, value]];
}

/** A key of one column is its value; of several, a JSON list of strings. */
export function rowKey(text: string): string[] {
  if (!/^\[\s*"/.test(text)) return [text];
  try {
    const key: unknown[] = JSON.parse(text);
    if (key.every((part) => typeof part === "string")) return key as string[];
  } catch {
    // The message below covers this too.
  }
  throw new InvalidArgumentError('Write a key of several columns as a JSON list of strings: ["7","2"].');
}

export function rowKeys(text: string, earlier: string[][] = []): string[][] {
  return [...earlier, rowKey(text)];
}
