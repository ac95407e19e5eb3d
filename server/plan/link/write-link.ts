import { deflateSync, strFromU8, strToU8 } from "fflate";
import type { Filter, Plan } from "../types";

/** A browser sends the address up to three times in one request, and proxies commonly stop at 8 kB a header. */
export const MAX_LINK_LENGTH = 3000;

/** FNV-1a. One changed character could turn "over 100" into "over 0" and still be a well-formed plan. */
export function checksum(text: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

function encode(document: unknown): string {
  const packed = btoa(strFromU8(deflateSync(strToU8(JSON.stringify(document))), true));
  const body = packed.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return body + checksum(body);
}

/** The value of `?plan=`. It needs no further escaping. */
export function encodePlan(plan: Plan): string {
  return encode(plan);
}

/** The value of `?filter=`. It needs no further escaping. */
export function encodeFilter(filter: Filter): string {
  return encode(filter);
}
