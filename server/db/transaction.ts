import type { NodePgDatabase } from "drizzle-orm/node-postgres";
import pg from "pg";
import { databaseFailure, noteCancelled, noteOrigin } from "../kernel/database-failure";
import { literal, originAt, type Sql, sql, trusted } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import { connectionRefusal } from "./connection-refusal";
import type { Database } from "./database";
import { codeOf, countsBytes, type Encoding, encodingOf } from "./encoding";
import { connectionOrm } from "./orm";

/** A row of a result. Every value is PostgreSQL's own text: `t` and `f` for a bare boolean. */
export type TextRow = (string | null)[];

export interface Transaction {
  readonly database: Database;
  readonly client: pg.PoolClient;
  /** For Setwise's own tables. */
  readonly orm: NodePgDatabase;
  /** The zone in force. */
  readonly timeZone: string;
  readonly encoding: Encoding;
  /** `SET` statements that give a plain session the settings in force here; mostly none. */
  readonly preamble: Sql[];
  readonly pid: number;
  rows(statement: Sql): Promise<TextRow[]>;
  /** Returns how many rows it touched. */
  execute(statement: Sql): Promise<number>;
}

export interface TransactionOptions {
  /** `read`: read-only, on one snapshot. `snapshot`: the same, but it may write. Default: `write`, read committed. */
  mode?: "read" | "snapshot" | "write";
  /** Roll back even when the body succeeds. */
  rollBack?: boolean;
  /** Default: the database's. */
  timeZone?: string;
  lockTimeoutMs?: number;
  statementTimeoutMs?: number;
  /** Cancels the statement that is running. */
  signal?: AbortSignal;
}

const BEGIN = {
  read: "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
  snapshot: "BEGIN ISOLATION LEVEL REPEATABLE READ",
  write: "BEGIN ISOLATION LEVEL READ COMMITTED",
};

/** With these, a value's text is exact and reads back as the same value. `ISO` leaves the order of typed dates alone. */
const PINNED = { DateStyle: "ISO", IntervalStyle: "postgres", extra_float_digits: "1", bytea_output: "hex" };

const AS_TEXT = { getTypeParser: () => (text: string) => text };

const INVALID_SETTING = "22023";
const QUERY_CANCELED = "57014";

interface Settings extends Pick<Transaction, "pid" | "timeZone" | "encoding" | "preamble"> {
  /** 0 for none. */
  statementTimeoutMs: number;
}

async function begin(client: pg.PoolClient, options: TransactionOptions): Promise<Settings> {
  const visible = Object.entries({ ...PINNED, TimeZone: options.timeZone });
  const limits = Object.entries({
    lock_timeout: options.lockTimeoutMs?.toString(),
    statement_timeout: options.statementTimeoutMs?.toString(),
    standard_conforming_strings: "on",
    // Compiling costs more than it saves on the wide, flat expressions that the journal needs.
    jit: "off",
  });
  const get = (setting: string): Sql => sql`current_setting(${literal(setting)})`;
  const set = ([setting, value]: [string, string | undefined]): Sql =>
    value === undefined ? get(setting) : sql`set_config(${literal(setting)}, ${literal(value)}, true)`;
  const before = sql`SELECT pg_backend_pid(), getdatabaseencoding(),
    extract(epoch FROM current_setting('statement_timeout')::interval) * 1000, ${visible.map(([setting]) => get(setting))}`;
  const after = sql`SELECT ${[...visible, ...limits].map(set)}`;
  const text = `${BEGIN[options.mode ?? "write"]}; ${before.text}; ${after.text}`;
  const results = await client.query({ text, rowMode: "array", types: AS_TEXT }).catch((error: unknown) => {
    // Every language's message has the setting's name in it.
    const failure = databaseFailure(error);
    if (failure?.code !== INVALID_SETTING || !failure.message.includes("TimeZone")) throw error;
    throw new Refusal("unknown-time-zone", `"${options.timeZone}" is no time zone. Use a name such as Europe/Berlin.`);
  });
  const [, [pid, encoding, usualTimeoutMs, ...was] = [], now = []] = (
    results as unknown as pg.QueryArrayResult<string[]>[]
  ).map((r) => r.rows[0]);
  return {
    pid: Number(pid),
    encoding: await encodingOf(client, encoding),
    statementTimeoutMs: options.statementTimeoutMs ?? Number(usualTimeoutMs),
    timeZone: now[visible.length - 1] ?? "UTC",
    preamble: visible.flatMap(([setting], index) =>
      was[index] === now[index] ? [] : [sql`SET ${trusted(setting)} = ${literal(now[index] ?? "")}`],
    ),
  };
}

/** PostgreSQL would refuse it too, but name only the bytes, and not the field. */
function requireEncodable(statement: Sql, encoding: Encoding): void {
  const offset = encoding.findLacking(statement.text);
  if (offset < 0) return;
  const origin = originAt(statement, offset);
  const [character = ""] = statement.text.slice(offset, offset + 2);
  const subject = origin?.column ? `${origin.column}: ` : "";
  const which = origin?.secret ? "a character of the value" : `the character "${character}" (U+${codeOf(character)})`;
  const message = `${subject}This database's encoding is ${encoding.name}, which cannot hold ${which}.`;
  throw new Refusal("invalid-text", message, origin && { path: origin.path });
}

/** Where in a statement's text a position lies that PostgreSQL reported, which counts characters from 1. */
function offsetOf(text: string, position: number, encoding: Encoding): number {
  if (countsBytes(encoding)) return Buffer.from(text).toString("utf8", 0, position - 1).length;
  let offset = 0;
  for (let seen = 1; seen < position; seen++) offset += (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
  return offset;
}

async function query(
  client: pg.PoolClient,
  { encoding, statementTimeoutMs }: Settings,
  statement: Sql,
): Promise<pg.QueryArrayResult<TextRow>> {
  requireEncodable(statement, encoding);
  const { text } = statement;
  const started = performance.now();
  // The extended protocol takes one statement only, whatever the text holds.
  const config = { text, rowMode: "array", types: AS_TEXT, queryMode: "extended" } as const;
  return client.query<TextRow>(config).catch((error: unknown) => {
    if (!(error instanceof pg.DatabaseError)) throw error;
    if (error.position) noteOrigin(error, originAt(statement, offsetOf(text, +error.position, encoding)));
    if (error.code === QUERY_CANCELED)
      noteCancelled(error, statementTimeoutMs === 0 || performance.now() - started < statementTimeoutMs);
    throw error;
  });
}

/** Commits what `body` did, or rolls it back if that throws. It leaves no state in the session. */
export async function transaction<T>(
  database: Database,
  options: TransactionOptions,
  body: (tx: Transaction) => Promise<T>,
): Promise<T> {
  const { signal } = options;
  const client = await database.pool.connect().catch((error: unknown) => {
    throw connectionRefusal(error, database.url) ?? error;
  });
  let broken = false;
  const onError = (): void => {
    broken = true;
  };
  client.on("error", onError);

  let cancelling: Promise<void> | undefined;
  let cancel = (): void => {};
  const end = async (verb: "COMMIT" | "ROLLBACK"): Promise<void> => {
    // A cancel that is still on its way must not hit the next user of this connection.
    signal?.removeEventListener("abort", cancel);
    await cancelling;
    await client.query(verb);
  };
  try {
    const settings = await begin(client, options);
    cancel = () => {
      cancelling = database.cancel(settings.pid);
    };
    signal?.addEventListener("abort", cancel);
    const run = async (statement: Sql): Promise<pg.QueryArrayResult<TextRow>> => {
      signal?.throwIfAborted();
      return query(client, settings, statement);
    };
    const result = await body({
      ...settings,
      database,
      client,
      orm: connectionOrm(client, settings.encoding),
      rows: async (statement) => (await run(statement)).rows,
      execute: async (statement) => (await run(statement)).rowCount ?? 0,
    });
    signal?.throwIfAborted();
    await end(options.rollBack ? "ROLLBACK" : "COMMIT");
    return result;
  } catch (error) {
    await end("ROLLBACK").catch(onError);
    if (signal?.aborted) throw new Refusal("cancelled", "It was cancelled.");
    throw connectionRefusal(error, database.url) ?? error;
  } finally {
    if (!broken) client.off("error", onError);
    client.release(broken);
  }
}

/** Runs `body` so that its failure, or with `rollBack` its success too, leaves the transaction as it was. */
export async function savepoint<T>(tx: Transaction, body: () => Promise<T>, rollBack = false): Promise<T> {
  const back = "ROLLBACK TO SAVEPOINT attempt; RELEASE SAVEPOINT attempt";
  await tx.client.query("SAVEPOINT attempt");
  const result = await body().catch(async (error: unknown) => {
    // Where the connection is gone this fails too, and the first error says more.
    await tx.client.query(back).catch(() => Promise.reject(error));
    throw error;
  });
  await tx.client.query(rollBack ? back : "RELEASE SAVEPOINT attempt");
  return result;
}
