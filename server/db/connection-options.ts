import { readFileSync } from "node:fs";
import { userInfo } from "node:os";
import type { ConnectionOptions as TlsOptions } from "node:tls";
import { Refusal } from "../kernel/refusal";

export interface ConnectionOptions {
  host: string;
  port: number;
  user: string;
  database: string;
  password?: string;
  options?: string;
  application_name: string;
  connectionTimeoutMillis: number;
  enableChannelBinding: boolean;
  /** The ways to connect, in the order in which `sslmode` tries them. */
  transports: (TlsOptions | false)[];
}

const URL_FORM =
  /^postgres(?:ql)?:\/\/(?:([^:/?]*)(?::([^/]*))?@)?(\[[^\]]*\]|[^:/?]*)(?::([^/?]*))?(?:\/([^?]*))?(?:\?(.*))?$/s;
const KEYWORD = /\s*(\w+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|(\S*))\s*/gy;

/** Never quotes the string, which holds the password. */
function invalid(why: string): Refusal {
  return new Refusal("invalid-database-url", `The connection string is not valid: ${why}`);
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw invalid("a % in it has to be written %25.");
  }
}

/** Reads both of libpq's forms: a URL, and `keyword=value` pairs. */
export function connectionKeywords(text: string): Map<string, string> {
  const url = URL_FORM.exec(text.trim());
  if (url) {
    const [, user, password, host = "", port, dbname, query] = url;
    const parts = Object.entries({ user, password, host: host.replace(/^\[|\]$/g, ""), port, dbname });
    const parameters = (query ?? "").split("&").map((pair) => pair.split(/=(.*)/s));
    return new Map([...parts, ...parameters].flatMap(([key, value]) => (key && value ? [[key, decoded(value)]] : [])));
  }
  const pairs = [...text.matchAll(KEYWORD)];
  if (pairs.length === 0 || pairs.map(([whole]) => whole).join("") !== text) {
    throw invalid("it should look like postgres://user:password@host:5432/database.");
  }
  return new Map(pairs.map(([, key = "", quoted, bare = ""]) => [key, quoted?.replace(/\\(.)/g, "$1") ?? bare]));
}

type Setting = (keyword: string, variable?: string) => string | undefined;

function transports(setting: Setting): ConnectionOptions["transports"] {
  const file = (keyword: string): Buffer | undefined => {
    const path = setting(keyword);
    try {
      return path ? readFileSync(/* turbopackIgnore: true */ path) : undefined;
    } catch {
      throw invalid(`the file that ${keyword} names, ${path}, cannot be read.`);
    }
  };
  const systemRoots = setting("sslrootcert") === "system";
  const mode = setting("sslmode") ?? (systemRoots ? "verify-full" : setting("ssl") === "true" ? "require" : "prefer");
  if (mode === "disable") return [false];
  if (systemRoots && mode !== "verify-full") throw invalid("sslrootcert=system needs sslmode=verify-full.");

  const ca = systemRoots ? undefined : file("sslrootcert");
  const full = {
    ca,
    crl: file("sslcrl"),
    cert: file("sslcert"),
    key: file("sslkey"),
    passphrase: setting("sslpassword"),
  };
  // As in libpq, a root certificate is checked whenever one is given.
  const lenient = { ...full, rejectUnauthorized: ca !== undefined, checkServerIdentity: () => undefined };
  switch (mode) {
    case "allow":
      return [false, lenient];
    case "prefer":
      return [lenient, false];
    case "require":
      return [lenient];
    case "verify-ca":
      if (!ca) throw invalid("sslmode=verify-ca needs sslrootcert, the file of the authority to trust.");
      return [lenient];
    case "verify-full":
      return [full];
    default:
      throw invalid(`sslmode is disable, allow, prefer, require, verify-ca or verify-full, not "${mode}".`);
  }
}

/** `pg` gives several of libpq's words another meaning (`require` verifies, `prefer` never falls back), so we read them. */
export function connectionOptions(text: string): ConnectionOptions {
  const keywords = connectionKeywords(text);
  const setting: Setting = (keyword, variable = `PG${keyword.toUpperCase()}`) =>
    keywords.get(keyword) || process.env[variable] || undefined;

  const host = setting("host") ?? "localhost";
  if (`${host}${setting("port")}`.includes(",")) throw invalid("it names several hosts. Name the primary alone.");
  const port = Number(setting("port") ?? 5432);
  if (!Number.isInteger(port) || port < 1 || port > 65535) {
    throw invalid("its port is no number from 1 to 65535. A / or ? in a password has to be written %2F or %3F.");
  }
  const user = setting("user") ?? userInfo().username;
  return {
    host,
    port,
    user,
    database: setting("dbname", "PGDATABASE") ?? user,
    password: setting("password"),
    options: setting("options"),
    application_name: setting("application_name", "PGAPPNAME") ?? "setwise",
    connectionTimeoutMillis: 1000 * (Number(setting("connect_timeout")) || 10),
    enableChannelBinding: setting("channel_binding", "PGCHANNELBINDING") === "require",
    transports: host.startsWith("/") ? [false] : transports(setting),
  };
}
