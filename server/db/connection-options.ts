import { readdirSync, readFileSync } from "node:fs";
import { isIP } from "node:net";
import { userInfo } from "node:os";
import { checkServerIdentity, type SecureVersion, type ConnectionOptions as TlsOptions } from "node:tls";
import { type Demands, demandsOf } from "./connection-demands";
import { storedPassword } from "./connection-files";
import { connectionSettings, type Keyword, type Settings } from "./connection-settings";
import { invalidString } from "./connection-string";

export interface ConnectionOptions {
  host: string;
  port: number;
  user: string;
  database: string;
  password: string | (() => string);
  options?: string;
  application_name: string;
  connectionTimeoutMillis: number;
  keepAlive: boolean;
  keepAliveInitialDelayMillis: number;
  enableChannelBinding: boolean;
  sslnegotiation: "postgres" | "direct";
  demands: Demands;
  /** The ways to connect, in the order in which `sslmode` tries them. */
  transports: (TlsOptions | false)[];
}

const SSL_MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"] as const;

type SslMode = (typeof SSL_MODES)[number];

function sslMode({ text, choice }: Settings): SslMode {
  // Other drivers spell it in many ways, and all but a plain no ask for TLS.
  const ssl = text("ssl")?.toLowerCase() ?? "off";
  const demanded = !["false", "0", "off", "no"].includes(ssl) || text("requiressl") === "1";
  const systemRoots = text("sslrootcert") === "system";
  const mode =
    choice("sslmode", SSL_MODES) ??
    SSL_MODES.find((each) => each === ssl) ??
    (systemRoots ? "verify-full" : demanded ? "require" : "prefer");
  if (mode === "disable") return mode;
  if (choice("sslaccept", ["strict", "accept_invalid_certs"]) === "strict") return "verify-full";
  if (systemRoots && mode !== "verify-full") throw invalidString("sslrootcert=system needs sslmode=verify-full.");
  return mode;
}

function tlsVersion({ text }: Settings, keyword: Keyword): SecureVersion | undefined {
  const version = text(keyword)?.replace(/^tlsv/i, "TLSv");
  if (version === undefined || /^TLSv1(\.[123])?$/.test(version)) return version as SecureVersion | undefined;
  throw invalidString(`${keyword} is TLSv1, TLSv1.1, TLSv1.2 or TLSv1.3, not "${version}".`);
}

/** `host` is the name that the certificate has to bear. */
function tlsOptions(settings: Settings, host: string): TlsOptions {
  const { text, choice } = settings;
  const read = <T>(keyword: Keyword, reader: (path: string) => T): T | undefined => {
    const path = text(keyword);
    try {
      return path ? reader(path) : undefined;
    } catch {
      throw invalidString(`the file that ${keyword} names, ${path}, cannot be read.`);
    }
  };
  const file = (path: string): Buffer => readFileSync(/* turbopackIgnore: true */ path);
  const revocations = (folder: string): Buffer[] =>
    readdirSync(/* turbopackIgnore: true */ folder).flatMap((name) =>
      /\.r\d+$/.test(name) ? [file(`${folder}/${name}`)] : [],
    );
  const certified = choice("sslcertmode", ["disable", "allow", "require"]) !== "disable";
  return {
    ca: text("sslrootcert") === "system" ? undefined : read("sslrootcert", file),
    crl: [read("sslcrl", file) ?? [], read("sslcrldir", revocations) ?? []].flat(),
    cert: certified ? read("sslcert", file) : undefined,
    key: certified ? read("sslkey", file) : undefined,
    passphrase: text("sslpassword"),
    minVersion: tlsVersion(settings, "ssl_min_protocol_version"),
    maxVersion: tlsVersion(settings, "ssl_max_protocol_version"),
    servername: isIP(host) ? undefined : host,
    checkServerIdentity: (_, certificate) => checkServerIdentity(host, certificate),
  };
}

function transports(settings: Settings, mode: SslMode, host: string): ConnectionOptions["transports"] {
  if (mode === "disable") return [false];
  const full = tlsOptions(settings, host);
  if (mode === "verify-full") return [{ ...full, rejectUnauthorized: true }];
  if (mode === "verify-ca" && !full.ca)
    throw invalidString("sslmode=verify-ca needs sslrootcert, the file of the authority to trust.");
  // As in libpq, a root certificate is checked whenever one is given.
  const lenient = { ...full, rejectUnauthorized: full.ca !== undefined, checkServerIdentity: () => undefined };
  return mode === "allow" ? [false, lenient] : mode === "prefer" ? [lenient, false] : [lenient];
}

/** What libpq can do and `pg` cannot. To connect all the same would be to pretend. */
function refuseUnsupported({ text, choice }: Settings, socket: boolean): void {
  const asked = {
    "gssencmode=require": choice("gssencmode", ["disable", "prefer", "require"]) === "require",
    "sslcertmode=require": text("sslcertmode") === "require",
    requirepeer: socket && text("requirepeer"),
    replication: !/^(0|off|false|no)$/i.test(text("replication") ?? "off"),
    "a min_protocol_version above 3.0": (text("min_protocol_version") ?? "3.0") !== "3.0",
    scram_client_key: text("scram_client_key"),
  };
  const [what] = Object.entries(asked).find(([, given]) => given) ?? [];
  if (what) throw invalidString(`Setwise cannot connect with ${what}.`);
}

/** `pg` gives several of libpq's words another meaning (`require` verifies, `prefer` never falls back), so we read them. */
export function connectionOptions(string: string): ConnectionOptions {
  const settings = connectionSettings(string);
  const { text, integer, choice } = settings;
  const address = text("hostaddr");
  const host = text("host") ?? address ?? "localhost";
  if (`${host}${address}${text("port")}`.includes(","))
    throw invalidString("it names several hosts. Name the primary alone.");
  if (address && !isIP(address)) throw invalidString("hostaddr is no IP address.");
  const port = Number(text("port") ?? 5432);
  if (!Number.isInteger(port) || port < 1 || port > 65535) {
    throw invalidString("its port is no number from 1 to 65535. A / or ? in a password has to be written %2F or %3F.");
  }
  const socket = !address && host.startsWith("/");
  refuseUnsupported(settings, socket);
  choice("load_balance_hosts", ["disable", "random"]);
  const mode = sslMode(settings);
  const direct = choice("sslnegotiation", ["postgres", "direct"]) === "direct";
  if (direct && SSL_MODES.indexOf(mode) < SSL_MODES.indexOf("require"))
    throw invalidString("sslnegotiation=direct needs sslmode=require or stronger.");

  const user = text("user") ?? userInfo().username;
  const database = text("dbname") ?? user;
  const seconds = (keyword: Keyword): number => 1000 * (Math.max(0, integer(keyword) ?? 0) || 10);
  return {
    host: address ?? host,
    port,
    user,
    database,
    password: text("password") ?? (() => storedPassword(text("passfile"), { host, port, database, user }) ?? ""),
    options: text("options"),
    application_name: text("application_name") ?? text("fallback_application_name") ?? "setwise",
    connectionTimeoutMillis: seconds("connect_timeout"),
    keepAlive: integer("keepalives") !== 0,
    keepAliveInitialDelayMillis: seconds("keepalives_idle"),
    enableChannelBinding: ["prefer", "require"].includes(text("channel_binding") ?? ""),
    sslnegotiation: direct && !socket ? "direct" : "postgres",
    demands: demandsOf(settings),
    transports: socket ? [false] : transports(settings, mode, host),
  };
}
