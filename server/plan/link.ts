import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";
import { Refusal } from "./refusal";
import type { Filter, Plan } from "./types";
import { readUnfinishedFilter, readUnfinishedPlan } from "./unfinished";

/** A browser sends the address up to three times in one request, and proxies commonly stop at 8 kB a header. */
export const MAX_LINK_LENGTH = 3000;

/** FNV-1a. One changed character could turn "over 100" into "over 0" and still be a well-formed plan. */
function checksum(text: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

function encode(document: unknown): string {
  const packed = btoa(strFromU8(deflateSync(strToU8(JSON.stringify(document))), true));
  const body = packed.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return body + checksum(body);
}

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

/** The value of `?plan=`. It needs no further escaping. */
export function encodePlan(plan: Plan): string {
  return encode(plan);
}

/** The plan may be unfinished: see `planGaps`. */
export function decodePlan(text: string): Plan {
  return decode(text, "plan", readUnfinishedPlan);
}

/** The value of `?filter=`. It needs no further escaping. */
export function encodeFilter(filter: Filter): string {
  return encode(filter);
}

/** The filter may be unfinished: see `filterGaps`. */
export function decodeFilter(text: string): Filter {
  return decode(text, "filter", readUnfinishedFilter);
}
