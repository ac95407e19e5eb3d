export type Element = string | null;

/** `[2:3]={7,8}` starts at 2. */
export interface FlatArray {
  elements: Element[];
  lowerBound: number;
}

const ELEMENT = /"((?:[^"\\]|\\[\s\S])*)"|([^{},"\\\s]+)/y;

/** Reads a one-dimensional array as PostgreSQL prints it. Null for anything else, which is then edited as text. */
export function parseArray(text: string): FlatArray | null {
  const [, lower, upper, body] = /^(?:\[(-?\d+):(-?\d+)\]=)?\{([\s\S]*)\}$/.exec(text) ?? [];
  if (body === undefined) return null;
  const elements: Element[] = [];
  for (let at = 0; at < body.length; at++) {
    ELEMENT.lastIndex = at;
    const [found, quoted, bare] = ELEMENT.exec(body) ?? [];
    if (found === undefined) return null;
    if (quoted !== undefined) elements.push(quoted.replace(/\\([\s\S])/g, "$1"));
    else elements.push(bare?.toUpperCase() === "NULL" ? null : (bare ?? ""));
    at += found.length;
    if (at < body.length && (body[at] !== "," || at === body.length - 1)) return null;
  }
  if (lower !== undefined && Number(upper) - Number(lower) + 1 !== elements.length) return null;
  return { elements, lowerBound: Number(lower ?? 1) };
}

function printElement(element: Element): string {
  if (element === null) return "NULL";
  const bare = /^[^{},"\\\s]+$/.test(element) && element.toUpperCase() !== "NULL";
  return bare ? element : `"${element.replace(/["\\]/g, "\\$&")}"`;
}

export function printArray({ elements, lowerBound }: FlatArray): string {
  const bounded = lowerBound !== 1 && elements.length > 0;
  const bounds = bounded ? `[${lowerBound}:${lowerBound + elements.length - 1}]=` : "";
  return `${bounds}{${elements.map(printElement).join(",")}}`;
}
