import { readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { invalidString } from "./connection-string";

const WINDOWS = process.platform === "win32";

function ownFile(name: string, onWindows: string): string {
  return WINDOWS
    ? join(/* turbopackIgnore: true */ process.env.APPDATA ?? "", "postgresql", onWindows)
    : join(/* turbopackIgnore: true */ homedir(), name);
}

/** Null where it cannot be read. */
function linesOf(path: string): string[] | null {
  try {
    return readFileSync(/* turbopackIgnore: true */ path, "utf8").split(/\r?\n/);
  } catch {
    return null;
  }
}

/** The keywords of a service, from the first of libpq's service files that has it. */
export function serviceKeywords(service: string, file: string | undefined): Map<string, string> {
  if (file && !linesOf(file)) throw invalidString(`the service file ${file} cannot be read.`);
  const folders = process.env.PGSYSCONFDIR ? [process.env.PGSYSCONFDIR] : ["/etc/postgresql-common", "/etc"];
  const paths = [
    file ?? ownFile(".pg_service.conf", ".pg_service.conf"),
    ...folders.map((folder) => `${folder}/pg_service.conf`),
  ];
  for (const path of paths) {
    const lines = (linesOf(path) ?? []).map((line) => line.trim());
    const start = lines.findIndex((line) => line.startsWith(`[${service}]`));
    if (start < 0) continue;
    const keywords = new Map<string, string>();
    for (const [at, line] of lines.entries()) {
      if (at <= start || line === "" || line.startsWith("#")) continue;
      if (line.startsWith("[")) break;
      const [, keyword, value = ""] = /^(\w+)=(.*)$/.exec(line) ?? [];
      if (!keyword || keyword === "service") throw invalidString(`line ${at + 1} of ${path} is no keyword=value.`);
      if (!keywords.has(keyword)) keywords.set(keyword, value);
    }
    return keywords;
  }
  throw invalidString(`the service "${service}" is in none of ${paths.join(", ")}.`);
}

/** The password that libpq's password file has for a connection. A file that others may read is passed over. */
export function storedPassword(
  file: string | undefined,
  { host, port, database, user }: { host: string; port: number; database: string; user: string },
): string | undefined {
  const path = file ?? ownFile(".pgpass", "pgpass.conf");
  const lines = linesOf(path);
  if (!lines || (!WINDOWS && statSync(/* turbopackIgnore: true */ path).mode & 0o077)) return undefined;
  const wanted = [host.startsWith("/") ? [host, "localhost"] : [host], [String(port)], [database], [user]];
  const plain = (field: string): string => field.replace(/\\(.)/g, "$1");
  for (const line of lines) {
    const field = String.raw`((?:[^:\\]|\\.)*):`;
    const [, ...fields] = new RegExp(`^(?!#)${field.repeat(4)}(.+)$`).exec(line) ?? [];
    const password = fields.pop();
    if (password && fields.every((each, at) => each === "*" || wanted[at]?.includes(plain(each))))
      return plain(password);
  }
  return undefined;
}
