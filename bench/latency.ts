import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { runNow } from "../server/runs/execute/run-now";
import { alternate, type Bench, check, createFixture, median, report, type Subject } from "./harness";
import { products, raise, timeStatement } from "./products";

const ROWS = 1_000_000;

/** The 99th percentile, in ms, of single-row updates that were due while `work` ran, waits behind others included. */
async function p99During({ url }: Subject, work: () => Promise<unknown>): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), "setwise-bench-"));
  writeFileSync(
    join(folder, "script"),
    `\\set id random(1, ${ROWS})\nUPDATE products SET stock = stock + 1 WHERE id = :id;\n`,
  );
  const options = [
    "--no-vacuum",
    "--file=script",
    "--client=8",
    "--rate=200",
    "--time=3600",
    "--log",
    "--log-prefix=log",
  ];
  const pgbench = spawn("pgbench", [...options, url], { cwd: folder, stdio: "ignore" });
  await sleep(1000);
  const began = Date.now();
  await work();
  const ended = Date.now();
  await sleep(3000);
  // The alarm is how pgbench learns that its time is up.
  pgbench.kill("SIGALRM");
  await once(pgbench, "close");
  const log = readdirSync(folder).flatMap((file) =>
    file.startsWith("log") ? readFileSync(join(folder, file), "utf8").split("\n") : [],
  );
  rmSync(folder, { recursive: true });
  const latencies = log
    .map((line) => line.split(" ").map(Number))
    .map(([, , took = 0, , seconds = 0, micros = 0]) => ({
      ms: took / 1000,
      due: seconds * 1000 + (micros - took) / 1000,
    }))
    .filter(({ due }) => due >= began && due <= ended)
    .map(({ ms }) => ms)
    .sort((a, b) => a - b);
  check(latencies.length > 100, "pgbench logged too few updates");
  return latencies[Math.floor(latencies.length * 0.99)] as number;
}

export async function latency(bench: Bench): Promise<void> {
  if (spawnSync("pgbench", ["--version"]).status !== 0)
    return report(bench, "another client's latency", "skipped", "(no pgbench on PATH)");
  const fixture = await createFixture(bench, products(ROWS));
  const { work, statement } = raise("all");
  const batched = (size: number) => (subject: Subject) =>
    runNow(subject.caller, { work, reason: "benchmark", options: { batching: { size } } });
  const loads: [string, (subject: Subject) => Promise<unknown>][] = [
    ["with nothing else running", () => sleep(5000)],
    ["during a run in batches of 5,000", batched(5000)],
    ["during a run in batches of 20,000", batched(20_000)],
    ["during the bare UPDATE", (subject) => timeStatement(subject, statement)],
  ];
  const sides = loads.map(
    ([when, load]) => [when, () => fixture.fresh((subject) => p99During(subject, () => load(subject)))] as const,
  );
  // One stall of the disk is enough to decide a round.
  for (const [when, p99] of Object.entries(await alternate(bench.rounds, Object.fromEntries(sides)))) {
    const range = `(rounds ${Math.min(...p99).toFixed(0)} to ${Math.max(...p99).toFixed(0)})`;
    report(bench, `another client's p99 ${when}, 1,000,000 rows`, `${median(p99).toFixed(0)} ms`, range);
  }
  await fixture.drop();
}
