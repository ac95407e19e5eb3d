import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { changedRows } from "../server/audit/history/changed-rows";
import { rowTimeline } from "../server/audit/history/timeline";
import {
  type Bench,
  check,
  createFixture,
  median,
  peakMemory,
  report,
  reportRatio,
  type Subject,
  timed,
} from "./harness";
import { products, raise } from "./products";

const SAMPLES = 15;

interface Figures {
  timeline: number;
  lastPage: number;
}

async function typical(work: () => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  while (times.length < SAMPLES) times.push(await timed(work));
  return median(times);
}

/** Runs, reads, exports and undoes one change of every row. */
async function measure(bench: Bench, { caller, url }: Subject, rows: number, plan: string): Promise<Figures> {
  const go = ["--reason", "benchmark", "--yes"];
  const run = await peakMemory(url, ["run", plan, ...go]);
  const table = { schema: "public", name: "products" };
  const timeline = await typical(() => rowTimeline(caller, { table, key: [String(rows / 2)] }));
  const lastPage = await typical(async () => {
    const page = await changedRows(caller, { run: 1, part: 0, search: "", offset: rows - 25, limit: 25 });
    check(JSON.stringify(page).includes(`"${rows}"`), "the last page lacks the last row");
  });
  const exported = await peakMemory(url, ["export", "1", "--format", "csv"]);
  const undo = await peakMemory(url, ["undo", "1", ...go]);
  const note = `(run ${run}, export ${exported}, undo ${undo})`;
  report(bench, `Node's peak memory, ${rows.toLocaleString("en")} rows`, `${Math.max(run, exported, undo)} MB`, note);
  return { timeline, lastPage };
}

export async function journal(bench: Bench): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "setwise-bench-"));
  const plan = join(folder, "plan.sql");
  writeFileSync(plan, raise("all").statement);
  let first: (Figures & { rows: number }) | undefined;
  for (const rows of bench.rows ?? [100_000, 10_000_000]) {
    const fixture = await createFixture(bench, products(rows));
    const figures = await fixture.fresh((subject) => measure(bench, subject, rows, plan));
    await fixture.drop();
    first ??= { ...figures, rows };
    if (first.rows === rows) continue;
    const sizes = `${rows.toLocaleString("en")} journalled rows to ${first.rows.toLocaleString("en")}`;
    reportRatio(bench, `a row's timeline, ${sizes}`, [figures.timeline], [first.timeline]);
    reportRatio(bench, `a run's last page, ${sizes}`, [figures.lastPage], [first.lastPage]);
  }
  rmSync(folder, { recursive: true });
}
