import type { Caller } from "../../auth/caller";
import { findDatabase } from "../../db/configuration";
import { Refusal } from "../../kernel/refusal";
import { withDatabase } from "./caller";

/** The options that every verb takes. */
export interface GlobalOptions {
  json?: boolean;
  database?: string;
  demo?: boolean;
}

/** Never falls back on the demo: a script that lost its DATABASE_URL would seem to succeed. */
export async function withCaller<T>(options: GlobalOptions, body: (caller: Caller) => Promise<T>): Promise<T> {
  if (options.demo) {
    const demo = await (await import("./open-demo")).openDemo();
    return withDatabase("shop", demo.url, body).finally(demo.stop);
  }
  if (!process.env.DATABASE_URL && !process.env.SETWISE_DATABASES) {
    throw new Refusal("no-database", "Set DATABASE_URL to the database to work on, or add --demo to use the demo.");
  }
  const { name, url } = findDatabase(options.database);
  return withDatabase(name, url, body);
}
