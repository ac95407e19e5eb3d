import { Refusal } from "@/server/kernel/refusal";
import { decodeFilter } from "@/server/plan/link/read-link";
import { encodeFilter, MAX_LINK_LENGTH } from "@/server/plan/link/write-link";
import type { Filter } from "@/server/plan/types";

const MARK = "tab.";

/** For a filter past the storage's quota, which then lasts until the page is reloaded. */
let unstored: { param: string; encoded: string } | undefined;

/** Whether the address only points at a filter that this tab keeps. */
export function isStoredInTab(param: string | null): boolean {
  return param?.startsWith(MARK) ?? false;
}

/** The value of `?filter=`. A filter too long for an address is kept in this tab, and the address points at it. */
export function filterParam(filter: Filter, replaces: string | null): string {
  const encoded = encodeFilter(filter);
  if (encoded.length <= MAX_LINK_LENGTH) return encoded;
  const param = `${MARK}${encoded.length}${encoded.slice(-8)}`;
  unstored = { param, encoded };
  try {
    if (replaces) sessionStorage.removeItem(replaces);
    sessionStorage.setItem(param, encoded);
  } catch {
    // `unstored` has it.
  }
  return param;
}

export function readFilterParam(param: string): Filter {
  if (!isStoredInTab(param)) return decodeFilter(param);
  const encoded = unstored?.param === param ? unstored.encoded : sessionStorage.getItem(param);
  if (encoded) return decodeFilter(encoded);
  throw new Refusal("damaged-link", "This filter was too long for a link, so only the tab that made it has it.");
}
