import { createHash } from "node:crypto";
import { chmodSync, mkdirSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

/** PostgreSQL refuses to run as root, so root runs it as `nobody`. */
export const SERVER_USER = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : null;

const STAND_INS = "/var/lib/setwise";

function othersCanEnter(folder: string): boolean {
  const open = (statSync(folder).mode & 0o001) !== 0;
  return open && (dirname(folder) === folder || othersCanEnter(dirname(folder)));
}

/** The folder itself, or a stand-in for it where the server's user could not get there, as under /root. */
export function reachable(folder: string, version = ""): string {
  const path = resolve(folder);
  if (!SERVER_USER) return path;
  mkdirSync(dirname(path), { recursive: true });
  if (othersCanEnter(dirname(path))) return path;
  mkdirSync(STAND_INS, { recursive: true });
  chmodSync(STAND_INS, 0o755);
  return join(STAND_INS, createHash("sha256").update(`${path}${version}`).digest("hex").slice(0, 16));
}
