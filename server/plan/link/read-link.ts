import { inflateSync, strFromU8, strToU8 } from "fflate";
import { Refusal } from "../../kernel/refusal";
import { readUnfinishedFilter, readUnfinishedPlan } from "../parse/unfinished";
import type { Filter, Plan } from "../types";
import { checksum } from "./write-link";

// Apart from `link.ts`, since every page writes links and only a few need the plan's schema to read them.

function decode<T>(text: string, what: string, read: (document: unknown) => T): T {
  const message = `This link is damaged, so its ${what} cannot be read. It may have been cut short when it was copied.`;
  const body = text.slice(0, -8);
  if (checksum(body) !== text.slice(-8)) throw new Refusal("damaged-link", message);
  try {
    const packed = strToU8(atob(body.replaceAll("-", "+").replaceAll("_", "/")), true);
    return read(JSON.parse(strFromU8(inflateSync(packed))));
  } catch (error) {
    throw new Refusal("damaged-link", message, { detail: error instanceof Error ? error.message : undefined });
  }
}

/** The plan may be unfinished: see `planGaps`. */
export function decodePlan(text: string): Plan {
  return decode(text, "plan", readUnfinishedPlan);
}

/** The filter may be unfinished: see `filterGaps`. */
export function decodeFilter(text: string): Filter {
  return decode(text, "filter", readUnfinishedFilter);
}
