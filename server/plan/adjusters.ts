import type { TypeFamily } from "./type-family";

export interface AdjusterInput {
  label: string;
  /** `path` is a JSON key, with dots between nested keys and `\.` for a dot within one. */
  kind: "number" | "integer" | "text" | "pattern" | "interval" | "element" | "path" | "json";
}

export interface Adjuster {
  label: string;
  suits: readonly TypeFamily[];
  inputs: readonly AdjusterInput[];
}

const amount = [{ label: "amount", kind: "number" }] as const;
const percent = [{ label: "percent", kind: "number" }] as const;
const text = [{ label: "text", kind: "text" }] as const;
const interval = [{ label: "interval", kind: "interval" }] as const;
const element = [{ label: "element", kind: "element" }] as const;
const key = { label: "key", kind: "path" } as const;
const replacement = { label: "replace with", kind: "text" } as const;
const SHIFTABLE = ["date", "timestamp", "time", "interval"] as const;

const table = {
  add: { label: "add", suits: ["number"], inputs: amount },
  subtract: { label: "subtract", suits: ["number"], inputs: amount },
  multiply: { label: "multiply by", suits: ["number"], inputs: [{ label: "factor", kind: "number" }] },
  "increase-percent": { label: "increase by %", suits: ["number"], inputs: percent },
  "decrease-percent": { label: "decrease by %", suits: ["number"], inputs: percent },
  round: { label: "round", suits: ["number"], inputs: [{ label: "decimal places", kind: "integer" }] },
  append: { label: "append", suits: ["text"], inputs: text },
  prepend: { label: "prepend", suits: ["text"], inputs: text },
  replace: { label: "find and replace", suits: ["text"], inputs: [{ label: "find", kind: "text" }, replacement] },
  "replace-pattern": {
    label: "replace a pattern",
    suits: ["text"],
    inputs: [{ label: "pattern", kind: "pattern" }, replacement],
  },
  trim: { label: "trim spaces", suits: ["text"], inputs: [] },
  upper: { label: "upper case", suits: ["text"], inputs: [] },
  lower: { label: "lower case", suits: ["text"], inputs: [] },
  title: { label: "title case", suits: ["text"], inputs: [] },
  now: { label: "now", suits: ["date", "timestamp", "time"], inputs: [] },
  later: { label: "move later by", suits: SHIFTABLE, inputs: interval },
  earlier: { label: "move earlier by", suits: SHIFTABLE, inputs: interval },
  flip: { label: "flip", suits: ["boolean"], inputs: [] },
  "add-element": { label: "add element", suits: ["array"], inputs: element },
  "remove-element": { label: "remove element", suits: ["array"], inputs: element },
  "set-key": { label: "set key", suits: ["json"], inputs: [key, { label: "JSON value", kind: "json" }] },
  "remove-key": { label: "remove key", suits: ["json"], inputs: [key] },
} as const satisfies Record<string, Adjuster>;

export type AdjusterName = keyof typeof table;

export const ADJUSTERS: Record<AdjusterName, Adjuster> = table;

export function adjustersFor(family: TypeFamily): AdjusterName[] {
  return (Object.keys(ADJUSTERS) as AdjusterName[]).filter((name) => ADJUSTERS[name].suits.includes(family));
}
