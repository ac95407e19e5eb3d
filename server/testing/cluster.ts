import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Cluster, type ClusterOptions, startCluster } from "../db/embedded/cluster";
import { binariesOf, type Version } from "./binaries";

export interface TestCluster extends Cluster {
  /** Starts it again after `stop`, on the same port. */
  start(): Promise<void>;
  remove(): Promise<void>;
}

/** A throwaway server. Without fsync it still survives its own crash, though not the machine's. */
export async function startTestCluster(
  version: Version = 18,
  options: Partial<ClusterOptions> = {},
): Promise<TestCluster> {
  const folder = options.folder ?? mkdtempSync(join(tmpdir(), "setwise-test-"));
  const settings = { fsync: "off", full_page_writes: "off", max_connections: "300", ...options.settings };
  const all = { ...options, folder, binaries: binariesOf(version), settings };
  const cluster = await startCluster(all);
  return {
    ...cluster,
    start: async () => void (await startCluster({ ...all, port: cluster.port })),
    remove: async () => {
      await cluster.stop("immediate");
      for (const each of [cluster.folder, folder]) rmSync(each, { recursive: true, force: true });
    },
  };
}
