import { createReadStream, createWriteStream } from "node:fs";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { from as copyFrom } from "pg-copy-streams";
import type { Plan } from "../server/plan/types";
import { runNow } from "../server/runs/execute/run-now";
import { withPlanFiles } from "../server/uploads/stage-plan";
import {
  alternate,
  type Bench,
  check,
  createFixture,
  peakMemory,
  report,
  reportRatio,
  type Subject,
  timed,
} from "./harness";
import { products, timeRun } from "./products";

const PLAN: Plan = {
  version: 1,
  steps: [{ action: "import", table: "products", file: "products.csv", mode: "upsert" }],
};

const BY_HAND = `
  INSERT INTO products SELECT * FROM incoming
  ON CONFLICT (id) DO UPDATE SET sku = excluded.sku, name = excluded.name, category = excluded.category,
    price = excluded.price, stock = excluded.stock, created_at = excluded.created_at`;

/** It shares no factor with any round number, so stepping by it meets every id once. */
const STRIDE = 7919;

/** Half of the lines change rows, and half are new. */
function* fileOf(lines: number, stride: number): Generator<string> {
  yield "id,sku,name,category,price,stock,created_at\n";
  for (let from = 1; from <= lines; from += 1000) {
    const ids = Array.from(
      { length: Math.min(1000, lines - from + 1) },
      (_, at) => lines / 2 + 1 + (((from - 1 + at) * stride) % lines),
    );
    const day = (id: number): string => `2026-03-${10 + (id % 19)} 08:${10 + (id % 50)}:00+00`;
    yield ids
      .map((id) => `${id},SKU-${id},"Product ${id}, boxed",food,${id % 90}.${10 + (id % 89)},${id % 700},${day(id)}\n`)
      .join("");
  }
}

/** What psql's `\copy` does, and then the shortest statement for the job. It checks no cell and records nothing. */
async function byHand({ caller }: Subject, file: string, lines: number): Promise<void> {
  const client = await caller.database.pool.connect();
  try {
    await client.query("BEGIN; CREATE TEMPORARY TABLE incoming (LIKE products) ON COMMIT DROP");
    await pipeline(createReadStream(file), client.query(copyFrom("COPY incoming FROM STDIN (FORMAT csv, HEADER)")));
    check((await client.query(BY_HAND)).rowCount === lines, "the statement did not write every line");
    await client.query("COMMIT");
  } finally {
    client.release();
  }
}

/** From opening the file to dropping its staging table, as `setwise run --yes` does it. */
async function bySetwise({ caller }: Subject, folder: string, lines: number): Promise<void> {
  const run = await withPlanFiles(caller, PLAN, { folder }, (plan) =>
    runNow(caller, { work: { kind: "plan", plan }, reason: "benchmark" }),
  );
  check(run.status === "done" && run.changed === lines, "the run did not write every line");
}

/** The same, held to a preview's fingerprint as a run from the console is. The preview itself is not timed. */
async function afterPreview(subject: Subject, folder: string): Promise<number> {
  let previewing = 0;
  const all = await timed(() =>
    withPlanFiles(subject.caller, PLAN, { folder }, async (plan) => {
      const began = performance.now();
      const { ms } = await timeRun(subject, { kind: "plan", plan });
      previewing = performance.now() - began - ms;
    }),
  );
  return all - previewing;
}

export async function imports(bench: Bench): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), "setwise-bench-"));
  const [file, plan] = [join(folder, "products.csv"), join(folder, "plan.json")];
  await writeFile(plan, JSON.stringify(PLAN));
  try {
    for (const lines of bench.rows ?? [100_000, 1_000_000]) {
      const size = `${lines.toLocaleString("en")} lines`;
      const fixture = await createFixture(bench, products(lines));
      for (const [order, stride] of Object.entries({ "in key order": 1, scattered: STRIDE })) {
        await pipeline(fileOf(lines, stride), createWriteStream(file));
        const times = await alternate(bench.rounds, {
          run: () => fixture.fresh((subject) => timed(() => bySetwise(subject, folder, lines))),
          byHand: () => fixture.fresh((subject) => timed(() => byHand(subject, file, lines))),
          guarded: () => fixture.fresh((subject) => afterPreview(subject, folder)),
        });
        reportRatio(bench, `upsert to COPY and INSERT … ON CONFLICT, ${size} ${order}`, times.run, times.byHand);
        reportRatio(bench, "the same, held to its preview", times.guarded, times.byHand);
      }
      const peak = await fixture.fresh(({ url }) => peakMemory(url, ["run", plan, "--reason", "benchmark", "--yes"]));
      await fixture.drop();
      report(bench, `peak memory of the command, ${size}`, `${peak} MB`);
    }
  } finally {
    await rm(folder, { recursive: true });
  }
}
