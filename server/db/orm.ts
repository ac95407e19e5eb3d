import { sql } from "drizzle-orm";
import { drizzle, type NodePgDatabase } from "drizzle-orm/node-postgres";
import type pg from "pg";
import { ISO_DATES } from "./connect";
import { type Encoding, encodingOf, mayNeedSpelling, unspell } from "./encoding";

/**
 * The client for Drizzle, and so for Setwise's own tables. A reason, a name or a plan may hold characters that the
 * database cannot: those are spelt out on the way in, and read back on the way out.
 */
function spelling<Client extends pg.Pool | pg.PoolClient>(client: Client, known?: Encoding): Client {
  const query = async (config: pg.QueryConfig, values: unknown[] = []): Promise<pg.QueryResult> => {
    const needed = values.some((value) => typeof value === "string" && mayNeedSpelling(value));
    const encoding = needed ? (known ?? (await encodingOf(client))) : null;
    const getTypeParser = (oid: number): ((text: string) => unknown) => {
      const parse = config.types?.getTypeParser(oid, "text") ?? String;
      return (text) => parse(unspell(text));
    };
    return client.query(
      { ...config, types: { getTypeParser } },
      values.map((value) => (encoding && typeof value === "string" ? encoding.spell(value) : value)),
    );
  };
  // Drizzle tells a pool from a connection by its prototype.
  return Object.assign(Object.create(client), {
    query,
    connect: async () => spelling(await (client as pg.Pool).connect()),
  });
}

/** Drizzle within a transaction of ours. */
export function connectionOrm(client: pg.PoolClient, encoding: Encoding): NodePgDatabase {
  return drizzle(spelling(client, encoding));
}

/** Drizzle reads timestamps with `new Date`, which takes `04/03/2026` for the wrong day, so it is given ISO dates. */
export function poolOrm(pool: pg.Pool): NodePgDatabase {
  const orm: NodePgDatabase = drizzle(spelling(pool));
  const begin = orm.transaction.bind(orm);
  orm.transaction = (body, config) =>
    begin(async (tx) => {
      await tx.execute(sql.raw(ISO_DATES));
      return body(tx);
    }, config);
  return orm;
}
