import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isListening, tryPort } from "../db/embedded/ports";
import { SERVER_USER } from "../db/embedded/server-user";
import { OPERATOR } from "./scratch-database";

/** PgBouncer in transaction mode, in front of every database of a server. */
export async function startPooler(server: string): Promise<{ port: number; stop(): Promise<void> }> {
  const folder = mkdtempSync(join(tmpdir(), "setwise-pooler-"));
  chmodSync(folder, 0o755);
  const port = await tryPort();
  const { hostname, port: serverPort } = new URL(server);
  writeFileSync(join(folder, "users"), `"${OPERATOR}" "${OPERATOR}"\n`);
  const settings = [
    "[databases]",
    `* = host=${hostname} port=${serverPort}`,
    "[pgbouncer]",
    "listen_addr = 127.0.0.1",
    `listen_port = ${port}`,
    "unix_socket_dir =",
    "auth_type = scram-sha-256",
    "auth_file = users",
    "pool_mode = transaction",
    // Each transaction gets another connection where there is one, and a wiped one, so leaning on a session fails.
    "server_round_robin = 1",
    "server_reset_query_always = 1",
  ];
  writeFileSync(join(folder, "pgbouncer.ini"), `${settings.join("\n")}\n`);
  const child = spawn("pgbouncer", ["--quiet", "pgbouncer.ini"], { ...SERVER_USER, cwd: folder, stdio: "inherit" });
  const ended = once(child, "exit");
  while (!(await isListening(port))) {
    if (await Promise.race([ended, sleep(50)])) throw new Error("PgBouncer did not start.");
  }
  return {
    port,
    stop: async () => {
      child.kill("SIGQUIT");
      await ended;
      rmSync(folder, { recursive: true });
    },
  };
}
