import { expect, it } from "vitest";
import { parsePlan } from "../plan/parse/parse";
import { runNow } from "../runs/execute/run-now";
import { createTestDatabase } from "../testing/database";
import { DEMO_EXAMPLES } from "./examples";
import { DEMO_ROWS } from "./rows";
import { DEMO_RELATIONS, DEMO_SCHEMA } from "./schema";

/** For each example in turn, the rows that it should change, in plain SQL. */
const MESSES = [
  "customers WHERE email <> lower(email)",
  "products p JOIN first_prices USING (id, price) JOIN categories c ON c.id = category_id WHERE c.name = 'Coffee' AND NOT discontinued",
  "orders JOIN (SELECT order_id AS id, sum(amount) FROM order_lines GROUP BY 1) lines USING (id) WHERE total <> sum",
  "carts WHERE updated_at < now() - interval '90 days'",
  "product_reviews WHERE published AND title LIKE '%http%'",
  "(SELECT email FROM customers EXCEPT ALL SELECT DISTINCT email FROM customers) again",
];

it("mends each of the demo's messes, the first in over a thousand rows", async () => {
  const { caller, admin } = await createTestDatabase(
    `${DEMO_SCHEMA} ${DEMO_ROWS} ${DEMO_RELATIONS} CREATE TABLE first_prices AS SELECT id, price FROM products; ANALYZE`,
  );
  for (const [index, { plan }] of DEMO_EXAMPLES.entries()) {
    const count = async (): Promise<number> => Number((await admin(`SELECT count(*) FROM ${MESSES[index]}`))[0]?.[0]);
    const before = await count();
    const run = await runNow(caller, { work: { kind: "plan", plan: parsePlan(plan) }, reason: plan.title });
    expect(before, plan.title).toBeGreaterThan(index === 0 ? 1000 : 100);
    expect([run.changed, await count()], plan.title).toEqual([before, 0]);
  }
});
