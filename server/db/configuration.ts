import { Refusal } from "../kernel/refusal";
import { connectionKeywords } from "./connection-string";

/** All that the browser may know of a database. */
export interface DatabaseInfo {
  name: string;
  label: string;
  /** `#rrggbb`. */
  colour: string;
  production?: boolean;
  /** It is the embedded demo. */
  demo: boolean;
}

export interface DatabaseSettings extends DatabaseInfo {
  url: string;
}

type Environment = Record<string, string | undefined>;

const COLOURS = new Map(
  Object.entries({
    green: "#16a34a",
    blue: "#2563eb",
    violet: "#7c3aed",
    amber: "#d97706",
    teal: "#0d9488",
    pink: "#db2777",
    grey: "#71717a",
    red: "#dc2626",
  }),
);

/** First segments that the console's own routes take. */
const RESERVED = new Set(["api", "sign-in", "welcome", "healthz", "readyz", "metrics"]);

function invalid(message: string): Refusal {
  return new Refusal("invalid-configuration", message);
}

function nameFromUrl(url: string): string {
  const name = (connectionKeywords(url).get("dbname") ?? "")
    .toLowerCase()
    .replace(/[^a-z0-9_]+/g, "-")
    .replace(/^[-_]+|-$/g, "");
  return name === "" || RESERVED.has(name) ? "main" : name;
}

function settings(env: Environment, prefix: string, name: string, url: string, position: number): DatabaseSettings {
  if (!/^[a-z0-9][a-z0-9_-]*$/.test(name) || RESERVED.has(name)) {
    throw invalid(
      `"${name}" cannot name a database. Use small letters, digits, - and _, and none of ${[...RESERVED].join(", ")}.`,
    );
  }
  const production = /^(1|true|yes)$/i.test(env[`${prefix}_PRODUCTION`] ?? "");
  const wanted =
    env[`${prefix}_COLOUR`] || (production ? "red" : [...COLOURS.keys()][position % (COLOURS.size - 1)]) || "";
  const colour = COLOURS.get(wanted) ?? wanted;
  if (!/^#[0-9a-f]{6}$/i.test(colour)) {
    throw invalid(`${prefix}_COLOUR is "${wanted}". Use #rrggbb or one of ${[...COLOURS.keys()].join(", ")}.`);
  }
  return { name, url, label: env[`${prefix}_LABEL`] || name, colour, production, demo: false };
}

const furtherNames = (env: Environment): string[] => (env.SETWISE_DATABASES ?? "").split(/[\s,]+/).filter(Boolean);
const prefixOf = (name: string): string => `SETWISE_DATABASE_${name.toUpperCase().replaceAll("-", "_")}`;

/** The variable that holds one of a database's own settings, such as `LABEL`. */
export function settingName(database: string, setting: string, env: Environment = process.env): string {
  return `${furtherNames(env).includes(database) ? prefixOf(database) : "SETWISE"}_${setting}`;
}

/** The databases that the environment names. The first holds the accounts. */
export function readDatabases(env: Environment = process.env): DatabaseSettings[] {
  const found: DatabaseSettings[] = [];
  if (env.DATABASE_URL) {
    found.push(settings(env, "SETWISE", env.SETWISE_NAME || nameFromUrl(env.DATABASE_URL), env.DATABASE_URL, 0));
  } else if (env.SETWISE_DEMO_URL) {
    found.push({ ...settings({}, "SETWISE", "shop", env.SETWISE_DEMO_URL, 0), label: "Demo shop", demo: true });
  }
  for (const name of furtherNames(env)) {
    const prefix = prefixOf(name);
    const url = env[`${prefix}_URL`];
    if (!url) throw invalid(`SETWISE_DATABASES names "${name}", but ${prefix}_URL is not set.`);
    if (found.some((other) => other.name === name)) throw invalid(`Two databases are named "${name}".`);
    found.push(settings(env, prefix, name, url, found.length));
  }
  return found;
}

/** The one with this name, or the first. */
export function findDatabase(name?: string): DatabaseSettings {
  const all = readDatabases();
  const found = name === undefined ? all[0] : all.find((database) => database.name === name);
  if (found) return found;
  if (all.length === 0) throw new Refusal("no-database", "No database is configured. Set DATABASE_URL.");
  throw new Refusal("unknown-database", `No database is named "${name}".`);
}
