import { Argument, Option, program } from "commander";
import type { Version } from "../server/testing/binaries";
import { startTestCluster } from "../server/testing/cluster";
import { largeConsole } from "./console";
import type { Suite } from "./harness";
import { imports } from "./import";
import { journal } from "./journal";
import { kinds } from "./kinds";
import { latency } from "./latency";
import { rowByRow } from "./row-by-row";
import { scale } from "./scale";
import { update } from "./update";

const SUITES: Record<string, Suite> = {
  update,
  kinds,
  import: imports,
  "row-by-row": rowByRow,
  scale,
  latency,
  journal,
  console: largeConsole,
};

/** Durable, as a production server is, and with no checkpoint or vacuum starting in the middle of a round. */
const SETTINGS = {
  fsync: "on",
  full_page_writes: "on",
  shared_buffers: "1GB",
  max_wal_size: "16GB",
  checkpoint_timeout: "1h",
  autovacuum: "off",
};

interface Options {
  postgres: string[];
  rounds: string;
  rows?: string[];
}

await program
  .name("npm run bench --")
  .addArgument(new Argument("[suites...]").choices(Object.keys(SUITES)).default(["update", "kinds"]))
  .addOption(new Option("--postgres <versions...>").choices(["18", "14"]).default(["18", "14"]))
  .option("--rounds <count>", "how often each side is timed", "7")
  .option("--rows <counts...>", "table sizes, in place of the suite's own")
  .action(async (suites: string[], options: Options) => {
    for (const version of options.postgres.map(Number) as Version[]) {
      const cluster = await startTestCluster(version, { settings: SETTINGS });
      process.once("SIGINT", () => void cluster.remove().finally(() => process.exit(130)));
      const bench = { version, server: cluster.url(), rounds: Number(options.rounds), rows: options.rows?.map(Number) };
      try {
        for (const suite of suites) await SUITES[suite]?.(bench);
      } finally {
        await cluster.remove();
      }
    }
  })
  .parseAsync();
