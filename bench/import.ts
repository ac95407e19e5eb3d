import { createReadStream, createWriteStream } from "node:fs";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { from as copyFrom } from "pg-copy-streams";
import { withPlanFiles } from "../server/files/stage-plan";
import type { Plan } from "../server/plan/types";
import { runNow } from "../server/runs/run";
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
import { products } from "./products";

const PLAN: Plan = {
  version: 1,
  steps: [{ action: "import", table: "products", file: "products.csv", mode: "upsert" }],
};

const BY_HAND = `
  INSERT INTO products SELECT * FROM incoming
  ON CONFLICT (id) DO UPDATE SET sku = excluded.sku, name = excluded.name, category = excluded.category,
    price = excluded.price, stock = excluded.stock, created_at = excluded.created_at`;

/** The first half of the lines change rows, and the second half are new. */
function* fileOf(lines: number): Generator<string> {
  yield "id,sku,name,category,price,stock,created_at\n";
  for (let from = 1; from <= lines; from += 1000) {
    const ids = Array.from({ length: Math.min(1000, lines - from + 1) }, (_, at) => lines / 2 + from + at);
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

export async function imports(bench: Bench): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), "setwise-bench-"));
  const [file, plan] = [join(folder, "products.csv"), join(folder, "plan.json")];
  await writeFile(plan, JSON.stringify(PLAN));
  try {
    for (const lines of bench.rows ?? [100_000, 1_000_000]) {
      await pipeline(fileOf(lines), createWriteStream(file));
      const fixture = await createFixture(bench, products(lines));
      const times = await alternate(bench.rounds, {
        byHand: () => fixture.fresh((subject) => timed(() => byHand(subject, file, lines))),
        run: () => fixture.fresh((subject) => timed(() => bySetwise(subject, folder, lines))),
      });
      const peak = await fixture.fresh(({ url }) => peakMemory(url, ["run", plan, "--reason", "benchmark", "--yes"]));
      await fixture.drop();
      const size = `${lines.toLocaleString("en")} lines`;
      reportRatio(bench, `upsert from a file to COPY and INSERT … ON CONFLICT, ${size}`, times.run, times.byHand);
      report(bench, `peak memory of the command, ${size}`, `${peak} MB`);
    }
  } finally {
    await rm(folder, { recursive: true });
  }
}
