import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { withConnection } from "../db/connect";
import { isAlive, startCluster } from "../db/embedded/cluster";
import { reachable } from "../db/embedded/server-user";
import { packageRoot } from "../db/package-root";
import { Refusal } from "../kernel/refusal";
import { createShop } from "./create";

export interface Demo {
  url: string;
  /** Stops the server, unless another process has it in its care. */
  stop(): Promise<void>;
}

/** In a checkout it stays in the checkout. An installed package may be read-only, and is replaced by an upgrade. */
function demoFolder(): string {
  const { SETWISE_DATA_DIR, XDG_DATA_HOME } = process.env;
  const inCheckout = existsSync(join(packageRoot(), "server"));
  const shared = join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "setwise");
  return reachable(join(SETWISE_DATA_DIR || (inCheckout ? join(packageRoot(), ".setwise") : shared), "demo"));
}

function ownerFile(): string {
  return join(demoFolder(), "owner.pid");
}

/** The living process, other than this one, that started the server. */
function otherOwner(): number | null {
  const pid = existsSync(ownerFile()) ? Number(readFileSync(ownerFile(), "utf8")) : 0;
  return pid !== process.pid && isAlive(pid) ? pid : null;
}

/** Starts the embedded server, or joins the one that is running, and makes the shop if it is not there. */
export async function startDemo(): Promise<Demo> {
  const cluster = await startCluster({ folder: demoFolder() });
  const owns = otherOwner() === null;
  if (owns) writeFileSync(ownerFile(), String(process.pid));
  const stop = async (): Promise<void> => {
    if (!owns) return;
    await cluster.stop();
    rmSync(ownerFile(), { force: true });
  };
  const url = cluster.url("shop", "shop");
  try {
    await withConnection(cluster.url(), async (client) => {
      await client.query("SELECT pg_advisory_lock(1)");
      const lacks = async (rows: string): Promise<boolean> =>
        (await client.query(`SELECT FROM ${rows}`)).rowCount === 0;
      if (await lacks("pg_roles WHERE rolname = 'shop'"))
        await client.query(`CREATE ROLE shop LOGIN PASSWORD '${cluster.password}'`);
      if (await lacks("pg_database WHERE datname = 'shop'")) await client.query("CREATE DATABASE shop OWNER shop");
    });
    await createShop(url);
  } catch (error) {
    await stop();
    throw error;
  }
  return { url, stop };
}

/** Removes the demo with its history and accounts. The next start makes it afresh. */
export async function removeDemo(): Promise<void> {
  const folder = demoFolder();
  const owner = otherOwner();
  if (owner) throw new Refusal("demo-in-use", `The demo is in use by process ${owner}. Stop that first.`);
  // The folder may be the user's own, so only a cluster of ours is removed from it.
  if (!existsSync(join(folder, "data", "setwise.conf"))) return;
  if (existsSync(join(folder, "data", "postmaster.pid"))) await (await startCluster({ folder })).stop("immediate");
  rmSync(join(folder, "data"), { recursive: true });
}
