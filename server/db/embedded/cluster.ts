import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chmodSync, chownSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Refusal } from "../../kernel/refusal";
import { installedBinaries } from "./installed";
import { packagedBinaries } from "./packaged";
import { isListening, tryPort } from "./ports";
import { reachable, SERVER_USER } from "./server-user";

export interface ClusterOptions {
  /** It holds the data, the password and the log. */
  folder: string;
  /** Default: the machine's own PostgreSQL 18, else the copy from npm. Either opens what the other made. */
  binaries?: string;
  /** Default: any that is free. */
  port?: number;
  settings?: Record<string, string>;
}

/** A PostgreSQL server of our own, on loopback. */
export interface Cluster {
  readonly folder: string;
  readonly port: number;
  /** Of the superuser, `postgres`. */
  readonly password: string;
  url(database?: string, user?: string, password?: string): string;
  /** `immediate` is a crash: the next start replays the log. */
  stop(mode?: "fast" | "immediate"): Promise<void>;
}

async function control(folder: string, binaries: string, program: string, ...args: string[]): Promise<void> {
  // Detached, so that Ctrl-C reaches only us, and we stop things in order.
  const child = spawn(join(binaries, program), args, {
    ...SERVER_USER,
    cwd: folder,
    detached: true,
    stdio: ["ignore", "ignore", "pipe"],
  });
  let errors = "";
  child.stderr.on("data", (text: Buffer) => {
    errors += text;
  });
  const [status] = await once(child, "exit");
  child.stderr.destroy();
  if (status === 0) return;
  const log = join(folder, "postgres.log");
  const tail = existsSync(log) ? readFileSync(log, "utf8").trim().split("\n").slice(-5).join("\n") : "";
  throw new Refusal("embedded-server-failed", `The embedded PostgreSQL in ${folder} failed.\n${errors}${tail}`);
}

function giveToServer(path: string): void {
  if (SERVER_USER) chownSync(path, SERVER_USER.uid, SERVER_USER.gid);
}

async function initialise(folder: string, binaries: string): Promise<void> {
  const passwordFile = join(folder, "password");
  writeFileSync(passwordFile, randomBytes(18).toString("hex"), { mode: 0o600 });
  giveToServer(passwordFile);
  // Built aside and then renamed, so that a start which is cut off leaves no half-made cluster.
  const partial = join(folder, `partial-${process.pid}`);
  const locale = process.platform === "linux" ? "C.UTF-8" : "en_US.UTF-8";
  const access = ["-U", "postgres", "-A", "scram-sha-256", `--pwfile=${passwordFile}`];
  await control(folder, binaries, "initdb", "-D", partial, ...access, "-E", "UTF8", `--locale=${locale}`, "--no-sync");
  writeFileSync(join(partial, "postgresql.conf"), "include 'setwise.conf'\n", { flag: "a" });
  renameSync(partial, join(folder, "data"));
}

export function isAlive(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** The port of the server that already runs on this data, as one does after its owner was killed. */
async function runningPort(data: string): Promise<number | null> {
  const lock = join(data, "postmaster.pid");
  if (!existsSync(lock)) return null;
  const [pid, , , port] = readFileSync(lock, "utf8").split("\n").map(Number);
  if (pid && port && isAlive(pid) && (await isListening(port))) return port;
  // The id may by now be another process's, and PostgreSQL would then refuse to start.
  rmSync(lock, { force: true });
  return null;
}

/** Makes the cluster if there is none, and starts it unless it is running. */
export async function startCluster(options: ClusterOptions): Promise<Cluster> {
  const { binaries = installedBinaries(18) ?? packagedBinaries() } = options;
  const folder = reachable(options.folder);
  const data = join(folder, "data");
  mkdirSync(folder, { recursive: true });
  chmodSync(folder, 0o700);
  giveToServer(folder);
  if (!existsSync(data)) await initialise(folder, binaries);

  const running = await runningPort(data);
  const port = running ?? options.port ?? (await tryPort());
  if (!running) {
    const settings = {
      port,
      listen_addresses: "127.0.0.1",
      unix_socket_directories: "",
      timezone: "UTC",
      lc_messages: "C",
      ...options.settings,
    };
    const lines = Object.entries(settings).map(([setting, value]) => `${setting} = '${value}'\n`);
    writeFileSync(join(data, "setwise.conf"), lines.join(""));
    giveToServer(join(data, "setwise.conf"));
    rmSync(join(folder, "postgres.log"), { force: true });
    await control(folder, binaries, "pg_ctl", "start", "-w", "-D", data, "-l", join(folder, "postgres.log"));
  }

  const superuser = readFileSync(join(folder, "password"), "utf8");
  return {
    folder,
    port,
    password: superuser,
    url: (database = "postgres", user = "postgres", password = superuser) =>
      `postgres://${user}:${password}@127.0.0.1:${port}/${database}?sslmode=disable`,
    stop: async (mode = "fast") => {
      if (await runningPort(data)) await control(folder, binaries, "pg_ctl", "stop", "-w", "-D", data, "-m", mode);
    },
  };
}
