import { join } from "node:path";
import type { FullConfig } from "@playwright/test";
import { withDatabase } from "../server/cli/connect/caller";
import { createShop } from "../server/demo/create";
import { seedDemo } from "../server/demo/seed";
import { startTestCluster } from "../server/testing/cluster";
import { startCommand } from "../server/testing/command";
import { createScratchDatabase, textRows } from "../server/testing/scratch-database";
import { shopUrl, signInEveryRole } from "./sessions";

interface Console {
  url: string;
  /** The superuser's connection string. */
  server: string;
  stop(): Promise<void>;
}

/** Serves the built console on three databases: `shop`, the demo; `staging`, empty; and `offline`, which never answers. */
async function startConsole(): Promise<Console> {
  const cluster = await startTestCluster();
  try {
    const scratch = await createScratchDatabase(cluster.url());
    await textRows(
      cluster.url(),
      `ALTER DATABASE ${scratch.name} RENAME TO staging; CREATE ROLE shop LOGIN PASSWORD 'shop'`,
    );
    await textRows(cluster.url(), "CREATE DATABASE shop OWNER shop");
    const shop = shopUrl(cluster.url());
    await createShop(shop);
    await withDatabase("shop", shop, ({ database }) => seedDemo(database));

    const server = startCommand(["serve", "--port", "0"], {
      SETWISE_DEMO_URL: shop,
      SETWISE_DATABASES: "staging,offline",
      SETWISE_DATABASE_STAGING_URL: cluster.url("staging", "operator", "operator"),
      SETWISE_DATABASE_OFFLINE_URL: `postgres://operator@/offline?host=${join(cluster.folder, "nothing")}`,
      SETWISE_METRICS_TOKEN: "metrics-token",
      SETWISE_LOG: "error",
    });
    server.process.stderr.pipe(process.stderr);
    const [, url = ""] = await server.printed(/is ready at (\S+)\n/);
    return { url, server: cluster.url(), stop: () => server.stop().then(cluster.remove) };
  } catch (error) {
    await cluster.remove();
    throw error;
  }
}

async function shareSessions(consoles: Pick<Console, "url" | "server">[]): Promise<void> {
  const sessions = await Promise.all(consoles.map(async (each) => [each.url, await signInEveryRole(each)]));
  process.env.SETWISE_E2E_SESSIONS = JSON.stringify(Object.fromEntries(sessions));
}

/**
 * Gives each worker a console of its own, since some specs change settings that bind everybody. With SETWISE_E2E_URL
 * and SETWISE_E2E_SERVER set, the specs use one that is already running instead.
 */
export default async function setup({ workers }: FullConfig): Promise<(() => Promise<unknown>) | undefined> {
  const { SETWISE_E2E_URL: url, SETWISE_E2E_SERVER: server = "" } = process.env;
  if (url) return shareSessions([{ url, server }]).then(() => undefined);
  const consoles: Console[] = [];
  const stop = (): Promise<unknown> => Promise.all(consoles.map((each) => each.stop()));
  const started = await Promise.allSettled(
    Array.from({ length: workers }, async () => consoles.push(await startConsole())),
  );
  try {
    for (const each of started) if (each.status === "rejected") throw each.reason;
    await shareSessions(consoles);
  } catch (error) {
    await stop();
    throw error;
  }
  process.env.SETWISE_E2E_CONSOLES = JSON.stringify(consoles);
  process.env.SETWISE_E2E_BUILT = "true";
  return stop;
}
