import { alternate, type Bench, createFixture, reportRatio, type Subject, timed } from "./harness";
import { products, raise, timeRun, timeStatement, warm } from "./products";

const ROWS = 40_000;

/** As an admin panel does it: load the rows, then save each with an audit row. One transaction, to be fair to it. */
async function oneAtATime({ caller }: Subject, filter: string): Promise<void> {
  const client = await caller.database.pool.connect();
  await client.query("BEGIN");
  for (const { id, price } of (await client.query(`SELECT * FROM products WHERE ${filter}`)).rows) {
    const [saved] = (await client.query("UPDATE products SET price = price * 1.10 WHERE id = $1 RETURNING price", [id]))
      .rows;
    await client.query("INSERT INTO audit (item, change) VALUES ($1, $2)", [id, { price: [price, saved.price] }]);
  }
  await client.query("COMMIT");
  client.release();
}

export async function rowByRow(bench: Bench): Promise<void> {
  const audit =
    "CREATE TABLE audit (id bigserial PRIMARY KEY, at timestamptz DEFAULT now(), item bigint, change jsonb)";
  const fixture = await createFixture(bench, `${products(ROWS)} ${audit}`);
  const { work, filter, statement } = raise("drinks");
  const times = await alternate(bench.rounds, {
    bare: () => fixture.fresh(async (subject) => timeStatement(await warm(subject, work), statement)),
    rows: () => fixture.fresh((subject) => timed(() => oneAtATime(subject, filter))),
    run: () => fixture.fresh(async (subject) => (await timeRun(subject, work)).ms),
  });
  await fixture.drop();
  reportRatio(bench, "row by row with an audit row each, to bare UPDATE, 20,000 rows", times.rows, times.bare);
  reportRatio(bench, "row by row with an audit row each, to a run, 20,000 rows", times.rows, times.run);
}
