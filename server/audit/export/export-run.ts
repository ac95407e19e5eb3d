import type { Caller } from "../../auth/caller";
import { countJournal } from "../../journal/count";
import { Refusal } from "../../kernel/refusal";
import { streamRows, streamSections } from "../chunk-stream";
import { readingTrail } from "../reading";
import { readShownRun } from "../shown-run";
import { CHANGE_LAYOUTS, toChange } from "./changes";
import type { ExportFormat, Write } from "./formats";
import { writeUndoScript } from "./undo-script";

/** Writes a run's changes from one snapshot, a chunk at a time. A refusal comes before the first write. */
export async function exportRun(caller: Caller, id: number, format: ExportFormat, write: Write): Promise<void> {
  await readingTrail(caller, {}, async (tx, concealment) => {
    const run = await readShownRun(tx, concealment, id);
    if (format === "sql") return writeUndoScript(tx, concealment, () => [id], write);
    const { journalled, missing } = await countJournal(tx, id);
    if (missing > 0 && missing === journalled) {
      throw new Refusal(
        "values-dropped",
        `The values of run ${id} are no longer in the journal, so there is nothing to export.`,
      );
    }
    const layout = CHANGE_LAYOUTS[format];
    await write(layout.start(run, missing));
    let lead = "";
    for await (const section of streamSections(tx, concealment, id, "as-written")) {
      for await (const rows of streamRows(tx, section)) {
        await write(lead + rows.map((row) => layout.change(toChange(section, row))).join(layout.between));
        lead = layout.between;
      }
    }
    await write(layout.end);
  });
}
