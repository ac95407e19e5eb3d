import { join } from "node:path";
import { withDatabase } from "../server/cli/caller";
import { tryPort } from "../server/db/embedded/ports";
import { createShop } from "../server/demo/create";
import { furnishDemo } from "../server/demo/furnish";
import { startTestCluster } from "../server/testing/cluster";
import { startCommand } from "../server/testing/command";
import { createScratchDatabase, textRows } from "../server/testing/scratch-database";

/**
 * Serves the built console on three databases: `shop`, the demo; `staging`, empty; and `offline`, which never answers.
 * With SETWISE_E2E_URL and SETWISE_E2E_SERVER set, the specs use a console that is already running instead.
 */
export default async function setup(): Promise<(() => Promise<void>) | undefined> {
  if (process.env.SETWISE_E2E_URL) return;
  const cluster = await startTestCluster();
  try {
    const scratch = await createScratchDatabase(cluster.url());
    await textRows(
      cluster.url(),
      `ALTER DATABASE ${scratch.name} RENAME TO staging; CREATE ROLE shop LOGIN PASSWORD 'shop'`,
    );
    await textRows(cluster.url(), "CREATE DATABASE shop OWNER shop");
    const shop = cluster.url("shop", "shop", "shop");
    await createShop(shop);
    await withDatabase("shop", shop, ({ database }) => furnishDemo(database));

    const port = await tryPort();
    const server = startCommand(["serve", "--port", String(port)], {
      SETWISE_DEMO_URL: shop,
      SETWISE_DATABASES: "staging,offline",
      SETWISE_DATABASE_STAGING_URL: cluster.url("staging", "operator", "operator"),
      SETWISE_DATABASE_OFFLINE_URL: `postgres://operator@/offline?host=${join(cluster.folder, "nothing")}`,
      SETWISE_METRICS_TOKEN: "metrics-token",
      SETWISE_LOG: "error",
    });
    server.process.stderr.pipe(process.stderr);
    await server.printed(/is ready at/);
    process.env.SETWISE_E2E_URL = `http://127.0.0.1:${port}`;
    process.env.SETWISE_E2E_SERVER = cluster.url();
    process.env.SETWISE_E2E_BUILT = "true";
    return async () => {
      await server.stop();
      await cluster.remove();
    };
  } catch (error) {
    await cluster.remove();
    throw error;
  }
}
