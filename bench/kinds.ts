import type { Step } from "../server/plan/types";
import { alternate, type Bench, createFixture, reportRatio } from "./harness";
import { timeRun, timeStatement, warm, workOf } from "./products";

const ORDERS = `
  CREATE TABLE orders (id bigint PRIMARY KEY, status text NOT NULL, email text NOT NULL, total numeric(10,2) NOT NULL);
  CREATE TABLE lines (order_id bigint, line integer, quantity integer NOT NULL, price numeric(10,2) NOT NULL);
  INSERT INTO orders
  SELECT n, CASE WHEN n % 4 = 0 THEN 'stale' ELSE 'paid' END, ' Buyer' || n || '@Example.com', 0 FROM generate_series(1, 200000) n;
  INSERT INTO lines SELECT n, line, 1 + n % 5, 1 + n * line % 9000 / 100.0 FROM generate_series(1, 200000) n, generate_series(1, 3) line ORDER BY 1, 2;
  ALTER TABLE lines ADD PRIMARY KEY (order_id, line), ADD FOREIGN KEY (order_id) REFERENCES orders ON DELETE CASCADE;`;

const KINDS: [what: string, step: Step, byHand: string][] = [
  [
    "a formula on 200,000 rows",
    {
      action: "update",
      table: "orders",
      where: "all-rows",
      set: [{ column: "email", value: { formula: "lower(btrim(email))" } }],
    },
    "UPDATE orders SET email = lower(btrim(email))",
  ],
  [
    "200,000 totals from 600,000 lines",
    {
      action: "update",
      table: "orders",
      where: "all-rows",
      set: [{ column: "total", value: { aggregate: "sum", from: "lines", of: "quantity * price" } }],
    },
    `UPDATE orders SET total = summed.total
     FROM (SELECT order_id, sum(quantity * price) AS total FROM lines GROUP BY order_id) summed WHERE summed.order_id = orders.id`,
  ],
  [
    "a delete of 50,000 rows that cascades to 150,000",
    { action: "delete", table: "orders", where: { column: "status", op: "eq", value: "stale" } },
    "DELETE FROM orders WHERE status = 'stale'",
  ],
];

export async function kinds(bench: Bench): Promise<void> {
  const fixture = await createFixture(bench, ORDERS);
  for (const [what, step, byHand] of KINDS) {
    const work = workOf(step);
    const times = await alternate(bench.rounds, {
      byHand: () => fixture.fresh(async (subject) => timeStatement(await warm(subject, work), byHand)),
      run: () => fixture.fresh(async (subject) => (await timeRun(subject, work)).ms),
    });
    reportRatio(bench, `${what}, to hand-written SQL`, times.run, times.byHand);
  }
  await fixture.drop();
}
