import type { Revision } from "../db/schema/review";
import { WITHHELD_SUMMARY } from "./concealment";

export function withhold(revision: Revision): Revision {
  const { outline } = revision;
  return {
    ...revision,
    work: { kind: "plan", plan: { version: 1, steps: [] } },
    summary: WITHHELD_SUMMARY,
    outline: { ...outline, notices: [], steps: outline.steps.map((step) => ({ ...step, sql: "" })) },
  };
}
