import { serviceKeywords } from "./connection-files";
import { connectionKeywords, invalidString } from "./connection-string";

/** libpq's keywords, each with the variable that gives its default. */
const LIBPQ = {
  host: "PGHOST",
  hostaddr: "PGHOSTADDR",
  port: "PGPORT",
  dbname: "PGDATABASE",
  user: "PGUSER",
  password: "PGPASSWORD",
  passfile: "PGPASSFILE",
  service: "PGSERVICE",
  servicefile: "PGSERVICEFILE",
  options: "PGOPTIONS",
  application_name: "PGAPPNAME",
  fallback_application_name: "",
  client_encoding: "PGCLIENTENCODING",
  connect_timeout: "PGCONNECT_TIMEOUT",
  keepalives: "",
  keepalives_idle: "",
  keepalives_interval: "",
  keepalives_count: "",
  tcp_user_timeout: "",
  replication: "",
  target_session_attrs: "PGTARGETSESSIONATTRS",
  load_balance_hosts: "PGLOADBALANCEHOSTS",
  min_protocol_version: "PGMINPROTOCOLVERSION",
  max_protocol_version: "PGMAXPROTOCOLVERSION",
  require_auth: "PGREQUIREAUTH",
  channel_binding: "PGCHANNELBINDING",
  requirepeer: "PGREQUIREPEER",
  ssl: "PGSSL",
  sslmode: "PGSSLMODE",
  requiressl: "PGREQUIRESSL",
  sslnegotiation: "PGSSLNEGOTIATION",
  sslcompression: "PGSSLCOMPRESSION",
  sslcert: "PGSSLCERT",
  sslcertmode: "PGSSLCERTMODE",
  sslkey: "PGSSLKEY",
  sslkeylogfile: "",
  sslpassword: "PGSSLPASSWORD",
  sslrootcert: "PGSSLROOTCERT",
  sslcrl: "PGSSLCRL",
  sslcrldir: "PGSSLCRLDIR",
  sslsni: "PGSSLSNI",
  ssl_min_protocol_version: "PGSSLMINPROTOCOLVERSION",
  ssl_max_protocol_version: "PGSSLMAXPROTOCOLVERSION",
  gssencmode: "PGGSSENCMODE",
  gsslib: "PGGSSLIB",
  gssdelegation: "PGGSSDELEGATION",
  krbsrvname: "PGKRBSRVNAME",
  scram_client_key: "",
  scram_server_key: "",
  oauth_issuer: "",
  oauth_client_id: "",
  oauth_client_secret: "",
  oauth_scope: "",
};

/** `sslaccept` is Prisma's. */
export type Keyword = keyof typeof LIBPQ | "sslaccept";

export interface Settings {
  text(keyword: Keyword): string | undefined;
  integer(keyword: Keyword): number | undefined;
  choice<const T extends string>(keyword: Keyword, choices: readonly T[]): T | undefined;
}

/** Other drivers' settings that look like a slip, or like a demand for security, and are neither. */
const HARMLESS =
  /^(ApplicationName|connect-?Timeout|keep_?alive|clientEncoding|sslaccept|sslfactory=.*NonValidatingFactory|trust_?Server_?Certificate)(=|$)/i;

const ABOUT_SECURITY = /ssl|tls|certif|encrypt|channel.?bind/i;

/** Other drivers' words for where to connect. Ignoring one could lead to the wrong database. */
const SYNONYMS = new Map<string, Keyword>([
  ["database", "dbname"],
  ["db", "dbname"],
  ["username", "user"],
  ["hostname", "host"],
  ["server", "host"],
]);

/** Whether so many letters added, dropped, replaced or swapped turn the one word into the other. */
function within(slips: number, a: string, b: string): boolean {
  if (a === b) return true;
  if (a[0] === b[0]) return within(slips, a.slice(1), b.slice(1));
  if (slips === 0) return false;
  const rest = (inA: number, inB: number): boolean => within(slips - 1, a.slice(inA), b.slice(inB));
  return rest(1, 1) || rest(1, 0) || rest(0, 1) || (a[0] === b[1] && a[1] === b[0] && rest(2, 2));
}

function meantFor(word: string): string | undefined {
  const letters = (text: string): string => text.toLowerCase().replace(/[_-]/g, "");
  const near = (slips: number): string | undefined =>
    Object.keys(LIBPQ).find((known) => (slips < 2 || known.length > 6) && within(slips, letters(word), letters(known)));
  return near(0) ?? near(1) ?? near(2);
}

/** libpq refuses every word that it does not know. But one string often serves an ORM too, whose own words do no harm. */
function refuseSlips(keywords: Map<string, string>): void {
  for (const [word, value] of keywords) {
    if (Object.hasOwn(LIBPQ, word) || HARMLESS.test(`${word}=${value}`)) continue;
    const synonym = SYNONYMS.get(word.toLowerCase());
    if (synonym && keywords.get(synonym) === value) continue;
    const meant = synonym ?? meantFor(word);
    if (!meant && !ABOUT_SECURITY.test(word)) continue;
    // Anything but a plain word may be a piece of the password.
    const shown = /^[\w.-]{1,40}$/.test(word) ? `"${word}"` : "one of its parameters";
    throw invalidString(`${shown} is none of libpq's keywords.${meant ? ` Did you mean ${meant}?` : ""}`);
  }
}

/** As in libpq, the string goes before its service, and that before the environment. */
export function connectionSettings(string: string): Settings {
  const keywords = connectionKeywords(string);
  const text = (keyword: Keyword): string | undefined =>
    keywords.get(keyword) || (keyword !== "sslaccept" && process.env[LIBPQ[keyword]]) || undefined;
  const service = text("service");
  for (const [word, value] of service ? serviceKeywords(service, text("servicefile")) : []) {
    if (!keywords.get(word)) keywords.set(word, value);
  }
  refuseSlips(keywords);
  return {
    text,
    integer(keyword) {
      const value = text(keyword);
      if (value !== undefined && !/^\s*[+-]?\d+\s*$/.test(value)) throw invalidString(`${keyword} is no whole number.`);
      return value === undefined ? undefined : Number(value);
    },
    choice(keyword, choices) {
      const value = text(keyword);
      const chosen = choices.find((each) => each === value);
      if (value === undefined || chosen) return chosen;
      const list = new Intl.ListFormat("en-GB", { type: "disjunction" }).format(choices);
      throw invalidString(`${keyword} is ${list}, not "${value}".`);
    },
  };
}
