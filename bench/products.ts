import type { RunOptions } from "../server/db/types/run";
import type { Step } from "../server/plan/types";
import type { Work } from "../server/plan/work";
import { runNow } from "../server/runs/execute/run-now";
import { preview } from "../server/runs/preview";
import { check, type Subject, timed } from "./harness";

/** Every other row is a drink. */
export function products(rows: number): string {
  return `
    CREATE TABLE products (
      id bigint, sku text NOT NULL, name text NOT NULL, category text NOT NULL, price numeric(10,2) NOT NULL,
      stock integer NOT NULL, created_at timestamptz NOT NULL);
    INSERT INTO products
    SELECT n, 'SKU-' || n, 'Product ' || md5(n::text), CASE WHEN n % 2 = 0 THEN 'drinks' ELSE 'food' END,
      1 + (n::bigint * 7919 % 9000) / 100.0, n % 500, timestamptz '2025-01-01' + n * interval '1 second'
    FROM generate_series(1, ${rows}) n;
    ALTER TABLE products ADD PRIMARY KEY (id);`;
}

export function workOf(step: Step): Work {
  return { kind: "plan", plan: { version: 1, steps: [step] } };
}

/** Raising prices by a tenth, as a plan and as the bare statement. */
export function raise(which: "drinks" | "all"): { work: Work; filter: string; statement: string } {
  const filter = which === "drinks" ? "category = 'drinks'" : "stock >= 0";
  const work = workOf({
    action: "update",
    table: "products",
    where:
      which === "drinks"
        ? { column: "category", op: "eq", value: "drinks" }
        : { column: "stock", op: "gte", value: "0" },
    set: [{ column: "price", value: { adjust: "increase-percent", with: ["10"] } }],
  });
  return { work, filter, statement: `UPDATE products SET price = price * 1.10 WHERE ${filter}` };
}

export function timeStatement({ caller }: Subject, statement: string): Promise<number> {
  return timed(() => caller.database.pool.query(statement));
}

/** Untimed, so that a baseline finds the caches as a previewed run does. */
export async function warm(subject: Subject, work: Work): Promise<Subject> {
  await preview(subject.caller, work);
  return subject;
}

/** From submission to commit, bound to its preview's fingerprint as a run from the console is. */
export async function timeRun(
  { caller }: Subject,
  work: Work,
  options: RunOptions = {},
): Promise<{ ms: number; run: number }> {
  const { fingerprint, changed } = await preview(caller, work);
  let run = 0;
  const ms = await timed(async () => {
    const ended = await runNow(caller, {
      work,
      reason: "benchmark",
      total: changed,
      options: { ...options, guard: { fingerprint } },
    });
    check(
      ended.status === "done" && ended.changed === changed && changed > 0,
      "the run did not change what it previewed",
    );
    run = ended.id;
  });
  return { ms, run };
}
