import type { PolicyTerms } from "../db/types/rules";
import type { Footprint } from "../db/types/run";
import { counted } from "../kernel/counted";
import type { TableName } from "../plan/types";

export type { PolicyTerms };

/** What a new installation has. */
export const NO_REVIEW: PolicyTerms = {
  always: false,
  deletes: false,
  aboveRows: null,
  approvers: 1,
  approvalHours: 24,
  maxRows: null,
};

/** A policy that a change comes under, and the part of the change that brings it there. */
export interface AppliedPolicy {
  terms: PolicyTerms;
  /** Null for the database's. */
  table: TableName | null;
  deletes: boolean;
  /** The policy has lost its table, which may be this one. */
  lost?: boolean;
}

export function totalRows(footprint: Footprint): number {
  return footprint.reduce((sum, part) => sum + part.rows, 0);
}

const LOST = ", which may be the table that a policy has lost,";

/** Thresholds count every row of the change, so that neither a cascade nor a split into steps slips under one. */
export function judge(policies: AppliedPolicy[], rows: number): Verdict {
  const caps = new Set<string>();
  const reasons = new Set<string>();
  const asking: PolicyTerms[] = [];
  for (const { terms, table, deletes, lost } of policies) {
    const place = table ? `${table.name}${lost ? LOST : ""}` : "this database";
    if (terms.maxRows !== null && rows > terms.maxRows) {
      caps.add(
        `A change to ${place} may affect at most ${counted(terms.maxRows, "row")}, and this one affects ${counted(rows, "row")}.`,
      );
    }
    if (terms.always) reasons.add(`Every change to ${place} needs review.`);
    else if (terms.deletes && deletes) reasons.add(`Deletes in ${place} need review.`);
    else if (terms.aboveRows !== null && rows > terms.aboveRows) {
      reasons.add(
        `A change to ${place} needs review above ${counted(terms.aboveRows, "row")}, and this one affects ${counted(rows, "row")}.`,
      );
    } else continue;
    asking.push(terms);
  }
  return {
    review: asking.length > 0,
    approvers: Math.max(0, ...asking.map((terms) => terms.approvers)),
    overCap: caps.size > 0,
    reasons: [...(caps.size > 0 ? caps : reasons)],
    approvalHours: Math.min(...(asking.length > 0 ? asking : [NO_REVIEW]).map((terms) => terms.approvalHours)),
  };
}

export function describePolicy(terms: PolicyTerms): string {
  const cases = [
    ...(terms.deletes ? ["deletes"] : []),
    ...(terms.aboveRows === null ? [] : [`changes above ${counted(terms.aboveRows, "row")}`]),
  ];
  const when = terms.always ? "every change" : cases.join(" and ");
  const who = counted(terms.approvers, "approver");
  const cap = terms.maxRows === null ? "" : ` Never more than ${counted(terms.maxRows, "row")}.`;
  return `${when ? `Review ${when}, by ${who}.` : "No review."}${cap}`;
}

/** What policy says about a change. */
export interface Verdict {
  review: boolean;
  /** How many people must approve it; 0 where it needs no review. */
  approvers: number;
  /** No approval can allow it. */
  overCap: boolean;
  /** Whole sentences. Where it is over a cap, only those that say so. */
  reasons: string[];
  /** For how long an approval of it holds. */
  approvalHours: number;
}
