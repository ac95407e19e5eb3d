import { drizzle, type NodePgDatabase } from "drizzle-orm/node-postgres";
import pg from "pg";
import { noteOrigin } from "../kernel/database-failure";
import { literal, originAt, type Sql, sql, trusted } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import { connectionRefusal } from "./connection-refusal";
import type { Database } from "./database";

/** A row of a result. Every value is PostgreSQL's own text: `t` and `f` for a bare boolean. */
export type TextRow = (string | null)[];

export interface Transaction {
  readonly database: Database;
  readonly client: pg.PoolClient;
  /** For Setwise's own tables. */
  readonly orm: NodePgDatabase;
  /** The zone in force. */
  readonly timeZone: string;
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

async function begin(
  client: pg.PoolClient,
  options: TransactionOptions,
): Promise<Omit<Transaction, "database" | "client" | "orm" | "rows" | "execute">> {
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
  const before = sql`SELECT pg_backend_pid(), ${visible.map(([setting]) => get(setting))}`;
  const after = sql`SELECT ${[...visible, ...limits].map(set)}`;
  const text = `${BEGIN[options.mode ?? "write"]}; ${before.text}; ${after.text}`;
  const results = await client.query({ text, rowMode: "array", types: AS_TEXT }).catch((error: unknown) => {
    if (!(error instanceof Error) || !error.message.includes('"TimeZone"')) throw error;
    throw new Refusal("unknown-time-zone", `"${options.timeZone}" is no time zone. Use a name such as Europe/Berlin.`);
  });
  const [, [pid, ...was] = [], now = []] = (results as unknown as pg.QueryArrayResult<string[]>[]).map(
    (r) => r.rows[0],
  );
  return {
    pid: Number(pid),
    timeZone: now[visible.length - 1] ?? "UTC",
    preamble: visible.flatMap(([setting], index) =>
      was[index] === now[index] ? [] : [sql`SET ${trusted(setting)} = ${literal(now[index] ?? "")}`],
    ),
  };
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

  const query = async (statement: Sql): Promise<pg.QueryArrayResult<TextRow>> => {
    signal?.throwIfAborted();
    // The extended protocol takes one statement only, whatever the text holds.
    const config = { text: statement.text, rowMode: "array", types: AS_TEXT, queryMode: "extended" } as const;
    return client.query<TextRow>(config).catch((error: unknown) => {
      if (error instanceof pg.DatabaseError && error.position) noteOrigin(error, originAt(statement, +error.position));
      throw error;
    });
  };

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
    const result = await body({
      ...settings,
      database,
      client,
      orm: drizzle(client),
      rows: async (statement) => (await query(statement)).rows,
      execute: async (statement) => (await query(statement)).rowCount ?? 0,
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
