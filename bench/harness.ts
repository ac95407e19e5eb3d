import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import type { Caller } from "../server/auth/caller";
import { openDatabase } from "../server/db/database";
import { packageRoot } from "../server/db/package-root";
import type { TextRow } from "../server/db/transaction";
import type { Version } from "../server/testing/binaries";
import { createScratchDatabase, textRows } from "../server/testing/scratch-database";

/** One server, and how hard to try it. */
export interface Bench {
  version: Version;
  /** The superuser's connection string. */
  server: string;
  rounds: number;
  /** Overrides a suite's own sizes. */
  rows?: number[];
}

export type Suite = (bench: Bench) => Promise<void>;

export interface Subject {
  caller: Caller;
  url: string;
  /** As the superuser. */
  admin(statements: string): Promise<TextRow[]>;
}

export interface Fixture {
  /** Gives `body` a copy of the database to itself, freshly checkpointed, with its connections open. */
  fresh<T>(body: (subject: Subject) => Promise<T>): Promise<T>;
  drop(): Promise<void>;
}

const ACTOR = { id: null, name: "bench", via: "command", role: "admin", formulas: true, recipes: null } as const;

export async function createFixture({ server, version }: Bench, setup: string): Promise<Fixture> {
  const original = await createScratchDatabase(server, setup);
  await original.admin("VACUUM (FREEZE, ANALYZE)");
  const name = `${original.name}_copy`;
  const [url, adminUrl] = [original.url, original.adminUrl].map((each) => each.replace(original.name, name)) as [
    string,
    string,
  ];
  return {
    drop: original.drop,
    async fresh(body) {
      await textRows(
        server,
        `CREATE DATABASE ${name} TEMPLATE ${original.name} ${version > 14 ? "STRATEGY file_copy" : ""}`,
      );
      const database = openDatabase("bench", url);
      try {
        await database.pool.query("SELECT 1");
        return await body({
          caller: { database, actor: ACTOR },
          url,
          admin: (statements) => textRows(adminUrl, statements),
        });
      } finally {
        await database.close();
        await textRows(server, `DROP DATABASE ${name} WITH (FORCE)`);
      }
    },
  };
}

/** Milliseconds. */
export async function timed(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? Number.NaN) + (sorted[sorted.length >> 1] ?? Number.NaN)) / 2;
}

/** Each contender's times, a round at a time. Who goes first changes every round. */
export async function alternate<Name extends string>(
  rounds: number,
  contenders: Record<Name, () => Promise<number>>,
): Promise<Record<Name, number[]>> {
  const names = Object.keys(contenders) as Name[];
  const times = Object.fromEntries(names.map((name) => [name, [] as number[]])) as Record<Name, number[]>;
  for (let round = 0; round < rounds; round++) {
    for (const name of round % 2 === 0 ? names : names.toReversed()) times[name].push(await contenders[name]());
  }
  return times;
}

export function report({ version }: Bench, what: string, figure: string, note = ""): void {
  console.log(`PostgreSQL ${version}  ${what.padEnd(72)} ${figure.padStart(9)}  ${note}`);
}

/** Prints the median of the rounds' ratios. */
export function reportRatio(bench: Bench, what: string, times: number[], baseline: number[]): void {
  const ratios = times.map((time, round) => time / (baseline[round] ?? Number.NaN));
  const range =
    ratios.length > 1 ? `; rounds ${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}` : "";
  report(
    bench,
    what,
    `${median(ratios).toFixed(2)}×`,
    `(${median(times).toFixed(0)} ms to ${median(baseline).toFixed(0)} ms${range})`,
  );
}

export function check(holds: boolean, what: string): void {
  if (!holds) throw new Error(`The benchmark measured the wrong thing: ${what}.`);
}

const TELL_PEAK = "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";

/** Runs the built command, throws its output away, and gives the most memory that it held, in MB. */
export async function peakMemory(url: string, args: string[]): Promise<number> {
  const command = spawn(process.execPath, ["--import", TELL_PEAK, join(packageRoot(), "dist", "setwise.js"), ...args], {
    env: { ...process.env, DATABASE_URL: url },
    stdio: ["ignore", "ignore", "pipe"],
  });
  let errors = "";
  command.stderr.on("data", (text) => {
    errors += text;
  });
  const [status] = await once(command, "close");
  check(status === 0, `setwise ${args[0]} failed with ${errors}`);
  return Math.round(Number(/peak (\d+)/.exec(errors)?.[1]) / 1024);
}
