import pg from "pg";
import { type Demands, judgeStart, type ServerMessage } from "./connection-demands";
import { type ConnectionOptions, connectionOptions } from "./connection-options";
import { refusalToConnect } from "./connection-refusal";

/** The server said no to this transport, and may say yes to the other. */
function refusesTransport(error: unknown): boolean {
  return (
    error instanceof Error &&
    (/does not support SSL/.test(error.message) || ("code" in error && error.code === "28000"))
  );
}

async function overTransports<T>(
  url: string,
  transports: ConnectionOptions["transports"],
  attempt: (ssl: ConnectionOptions["transports"][number]) => Promise<T>,
): Promise<T> {
  const [first = false, second] = transports;
  try {
    return await attempt(first).catch((error: unknown) => {
      if (second === undefined || !refusesTransport(error)) throw error;
      return attempt(second).catch((next: unknown) => Promise.reject(second && refusesTransport(next) ? error : next));
    });
  } catch (error) {
    throw refusalToConnect(error, url);
  }
}

type Config = pg.ClientConfig & { demands?: Demands };

class Connection extends pg.Client {
  /** As the server last reported it, which it does at start-up and on every change. */
  dateStyle = "";

  constructor(config: Config = {}) {
    // Without TLS there is no channel to bind.
    super(config.ssl ? config : Object.assign(Object.create(config), { enableChannelBinding: false }));
    this.connection.on("parameterStatus", (status: { parameterName: string; parameterValue: string }) => {
      if (status.parameterName === "DateStyle") this.dateStyle = status.parameterValue;
    });
    if (config.demands) this.insistOn(config.demands);
    // The query in flight, or the next one, reports a lost connection. Unheard, the event would end the process.
    this.on("error", (error) => {
      if ("severity" in error) this.failWith(error);
    });
  }

  /** Stands between the server's messages and `pg`'s answers, until the connection is ready. */
  private insistOn(demands: Demands): void {
    const { connection } = this;
    const judge = judgeStart(demands, Boolean(this.ssl));
    const emit = connection.emit.bind(connection);
    connection.emit = (event: string, message: ServerMessage): boolean => {
      const refusal = judge(event, message);
      if (refusal) {
        connection.emit = (later: string): boolean => later === "end" && emit(later);
        connection.stream.destroy();
        return emit("error", refusal);
      }
      if (event === "readyForQuery") connection.emit = emit;
      return emit(event, message);
    };
  }

  /** Where the server ends a session between two queries, `pg` tells the next only that it is gone, and not why. */
  private failWith(reason: Error): void {
    const query = this.query.bind(this) as (...given: unknown[]) => unknown;
    const failing = (...given: unknown[]): unknown => {
      const result = query(...given);
      return result instanceof Promise ? result.catch(() => Promise.reject(reason)) : result;
    };
    Object.assign(this, { query: failing });
  }
}

/** Runs `body` on a connection of its own, outside any pool. */
export async function withConnection<T>(url: string, body: (client: pg.Client) => Promise<T>): Promise<T> {
  const { transports, ...config } = connectionOptions(url);
  const client = await overTransports(url, transports, async (ssl) => {
    const attempt = new Connection({ ...config, ssl });
    await attempt.connect();
    return attempt;
  });
  try {
    return await body(client);
  } finally {
    await client.end();
  }
}

export const ISO_DATES = "SET LOCAL DateStyle = ISO";

/** A pool that connects as libpq would, and whose single statements print dates in the ISO style. */
export function createPool(url: string, size: number): pg.Pool {
  const { transports, ...config } = connectionOptions(url);
  const pool = new pg.Pool({
    ...config,
    Client: Connection,
    max: size,
  });
  // An idle connection was lost. The pool has dropped it, and makes another when one is needed.
  pool.on("error", () => {});

  const take = pool.connect.bind(pool) as () => Promise<pg.PoolClient>;
  const connect = (): Promise<pg.PoolClient> =>
    overTransports(url, transports, async (ssl) => {
      pool.options.ssl = ssl;
      try {
        const client = (await take()) as pg.PoolClient & Connection;
        // The pool also connects on its own, for those who wait. So the transport that works goes first from now on.
        if (Boolean(client.ssl) !== Boolean(transports[0])) transports.reverse();
        return client;
      } finally {
        pool.options.ssl = transports[0];
      }
    });

  const query = async (statement: string | pg.QueryConfig, values?: unknown[]): Promise<pg.QueryResult> => {
    const client = (await connect()) as pg.PoolClient & Connection;
    const wrap = !client.dateStyle.startsWith("ISO");
    let failed = true;
    try {
      if (wrap) await client.query(`BEGIN; ${ISO_DATES}`);
      const result = await client.query(statement, values);
      if (wrap) await client.query("COMMIT");
      failed = false;
      return result;
    } finally {
      client.release(failed);
    }
  };
  return Object.assign(pool, { connect, query });
}
