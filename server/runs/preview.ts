import { type Caller, requireRole } from "../auth/caller";
import { previewReadOnly } from "../engine/preview/read-only";
import { rehearse } from "../engine/preview/rehearse";
import type { Preview } from "../engine/types";
import type { Work } from "../plan/work";
import { tellTriggers } from "./tell-triggers";
import { withProgram } from "./with-program";

export interface PreviewOptions {
  rehearse?: boolean;
  /** Pages every diff. */
  offset?: number;
  limit?: number;
  signal?: AbortSignal;
}

/** What the work would do. It changes nothing: where only a rehearsal can tell, that is rolled back. */
export async function preview(caller: Caller, work: Work, options: PreviewOptions = {}): Promise<Preview> {
  const { offset = 0, limit = 50, signal } = options;
  const readOnly = options.rehearse
    ? null
    : await withProgram(caller, work, { mode: "snapshot", signal }, async (tx, catalog, program) =>
        program.needsRehearsal ? null : previewReadOnly(tx, catalog, program, { offset, limit }),
      );
  if (readOnly) return readOnly;
  requireRole(caller.actor, "operator");
  return withProgram(caller, work, { mode: "write", signal }, async (tx, catalog, program) => {
    await tellTriggers(tx, { id: 0, reason: "Rehearsal", actorName: caller.actor.name });
    return rehearse(tx, catalog, program, { offset, limit });
  });
}
