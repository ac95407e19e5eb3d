import { withConnection } from "../db/connect";
import { DEMO_ROWS } from "./rows";
import { DEMO_RELATIONS, DEMO_SCHEMA } from "./schema";

/** Fills an empty database with the shop, in one transaction. A database that has it is left alone. */
export async function createShop(url: string): Promise<void> {
  await withConnection(url, async (client) => {
    await client.query("BEGIN; SELECT pg_advisory_xact_lock(hashtextextended('setwise.demo', 0))");
    const made = await client.query("SELECT FROM pg_type WHERE typname = 'order_status'");
    if (made.rowCount === 0) await client.query(`SET LOCAL jit = off; ${DEMO_SCHEMA} ${DEMO_ROWS} ${DEMO_RELATIONS}`);
    await client.query("COMMIT");
    if (made.rowCount === 0) await client.query("VACUUM (ANALYZE)");
  });
}
