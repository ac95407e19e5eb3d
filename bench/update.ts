import { preview } from "../server/runs/preview";
import { alternate, type Bench, createFixture, report, reportRatio, type Subject, timed } from "./harness";
import { products, raise, timeRun, timeStatement, warm } from "./products";

const BATCH_ROWS = 20_000;

/** Measures a run, the same in batches, its undo and its preview against plain SQL. Returns the run's times. */
export async function measureUpdate(bench: Bench, rows: number, which: "drinks" | "all"): Promise<number[]> {
  const fixture = await createFixture(bench, products(rows));
  const { work, filter, statement } = raise(which);
  const changed = which === "all" ? rows : rows / 2;
  const [undo, previews, counts] = [[], [], []] as [number[], number[], number[]];
  let bytes = 0;

  const runAndUndo = async (subject: Subject): Promise<number> => {
    await warm(subject, work);
    counts.push(await timeStatement(subject, `SELECT count(*) FROM products WHERE ${filter}`));
    previews.push(await timed(() => preview(subject.caller, work)));
    const { ms, run } = await timeRun(subject, work);
    bytes = Number((await subject.admin("SELECT pg_total_relation_size('setwise.journal_chunks')"))[0]?.[0]);
    await subject.admin("VACUUM products");
    await subject.admin("CHECKPOINT");
    undo.push((await timeRun(subject, { kind: "undo", run, onConflict: "stop" })).ms);
    return ms;
  };
  const times = await alternate(bench.rounds, {
    bare: () => fixture.fresh(async (subject) => timeStatement(await warm(subject, work), statement)),
    run: () => fixture.fresh(runAndUndo),
    batches: () =>
      fixture.fresh(async (subject) => (await timeRun(subject, work, { batching: { size: BATCH_ROWS } })).ms),
  });
  await fixture.drop();

  const size = `${changed.toLocaleString("en")} of ${rows.toLocaleString("en")} rows`;
  reportRatio(bench, `run to bare UPDATE, ${size}`, times.run, times.bare);
  reportRatio(bench, `batched run to bare UPDATE, ${size}`, times.batches, times.bare);
  reportRatio(bench, `undo to bare UPDATE, ${size}`, undo, times.bare);
  reportRatio(bench, `preview to count(*), ${size}`, previews, counts);
  report(bench, `journal for each changed row, ${size}`, `${(bytes / changed).toFixed(1)} B`);
  return times.run;
}

export async function update(bench: Bench): Promise<void> {
  for (const rows of bench.rows ?? [400_000]) await measureUpdate(bench, rows, "drinks");
}
