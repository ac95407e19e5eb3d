import { loadConcealment } from "../audit/concealment";
import { type Caller, requireRole } from "../auth/caller";
import { currentCatalog } from "../catalog/load";
import type { Revision } from "../db/schema/review";
import { transaction } from "../db/transaction";
import { valueNames } from "../engine/preview/value-names";
import type { Preview } from "../engine/types";
import { wholeNumber } from "../inputs/fields";
import { parseId, parseInput } from "../inputs/parse-input";
import { Refusal } from "../kernel/refusal";
import { describeWork } from "../plan/describe/describe";
import { totalRows } from "../policy/judge";
import { movedCounts } from "../policy/moved-counts";
import { preview } from "../runs/preview";
import { findRequest, requireRevision, requireState, type StoredRequest } from "./requests";
import { movedRows, SAMPLE_ROWS, takeSample } from "./sample";
import { shownRevisions } from "./shown-revisions";
import { EDITABLE } from "./state-words";
import type { Drift } from "./types";

const PAGE_ROWS = 25;

const LISTED_ROWS = 20;

/** Whether the request, if approved, would no longer cover this. It mirrors the run's guard and `enforcePolicy`. */
export function hasMoved({ options, outline }: Revision, now: Preview): boolean {
  if (options.guard?.atMost !== undefined) return totalRows(now.footprint) > options.guard.atMost;
  const grown = movedCounts(outline.footprint, now.footprint).some((count) => count.now > count.was);
  return grown || now.fingerprint !== outline.fingerprint;
}

/** The author's right to formulas and recipes was checked when they asked. Reading their work needs neither. */
export function previewRequest(
  caller: Caller,
  request: StoredRequest,
  page: { offset?: number; limit: number; signal?: AbortSignal },
): Promise<Preview> {
  const reader = { ...caller, actor: { ...caller.actor, formulas: true, recipes: null } };
  return preview(reader, request.present.work, page);
}

async function findDrift(caller: Caller, request: StoredRequest, signal?: AbortSignal): Promise<Drift> {
  const now = await previewRequest(caller, request, { limit: SAMPLE_ROWS, signal });
  const sample = takeSample(await currentCatalog(caller.database), now);
  const rows = request.sample ? movedRows(request.sample, sample) : [];
  const cutShort = [...(request.sample ?? []), ...sample].some((diff) => diff.rows.length < diff.total);
  return {
    counts: movedCounts(request.present.outline.footprint, now.footprint),
    rows: rows.slice(0, LISTED_ROWS),
    partial: request.sample === null || cutShort || rows.length > LISTED_ROWS,
  };
}

export interface Inspection {
  preview: Preview;
  /** With the names that its keys stand for now. */
  sentence: string;
  /** Null while the rows are still those that were asked for. */
  drift: Drift | null;
}

/** A page of what the stored work would do now. */
export async function inspectRequest(
  caller: Caller,
  where: { id: unknown; revision: unknown; offset: unknown },
  signal?: AbortSignal,
): Promise<Inspection> {
  requireRole(caller.actor, "operator");
  const offset = parseInput(wholeNumber("The offset", 0), where.offset);
  const request = await findRequest(caller.database.orm, parseId("The request", where.id));
  requireRevision(request, parseId("The revision", where.revision));
  requireState(request, EDITABLE, "previewed");
  const sentence = await transaction(caller.database, { mode: "read" }, async (tx) => {
    const concealment = await loadConcealment(tx);
    const { present } = await shownRevisions(tx, concealment, caller.actor, request.id);
    if (present.withheld) throw new Refusal("withheld", present.summary);
    const { work } = request.present;
    return describeWork(work, await valueNames(tx, concealment.catalog, work));
  });
  const now = await previewRequest(caller, request, { offset, limit: PAGE_ROWS, signal });
  return {
    preview: now,
    sentence,
    drift: hasMoved(request.present, now) ? await findDrift(caller, request, signal) : null,
  };
}
