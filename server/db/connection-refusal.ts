import type { Refusal } from "../plan/refusal";

/** What to do about a connection that failed or was lost; null for any other error. */
export function connectionRefusal(_error: unknown, _url: string): Refusal | null {
  return null;
}
