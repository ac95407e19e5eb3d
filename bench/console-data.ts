import type { Subject } from "./harness";

export const TABLES = 3000;
export const RUNS = 100_000;

const KINDS = [
  ["integer", "n"],
  ["text", "'value ' || n % 50"],
  ["numeric(8, 2)", "n / 7.0"],
  ["boolean", "n % 2 = 0"],
  ["date", "date '2020-01-01' + n"],
];
const FILLERS = Array.from({ length: 297 }, (_, index) => KINDS[index % KINDS.length] ?? []);

/** Both have the demo's `products.id`, `name` and `price`, so that one plan serves all three. */
export const LARGE_TABLES = `
  CREATE TABLE wide (
    id integer PRIMARY KEY, name text, price numeric(8, 2), ${FILLERS.map(([type], index) => `field_${index} ${type}`)});
  INSERT INTO wide SELECT n, 'Item ' || n, 10, ${FILLERS.map(([, value]) => value)} FROM generate_series(1, 3000) n;

  CREATE TABLE documents (id integer PRIMARY KEY, name text, price numeric(8, 2), body text, details jsonb);
  INSERT INTO documents
  SELECT n, 'Document ' || n, 10, body, jsonb_build_object('body', body)
  FROM generate_series(1, 60) n, (SELECT string_agg(md5(n::text), '') AS body FROM generate_series(1, 32768) n) megabyte;`;

/** A few hundred a transaction, to stay within the server's locks. */
export async function addTables({ admin }: Subject): Promise<void> {
  for (let first = 0; first < TABLES; first += 250) {
    const tables = Array.from({ length: 250 }, (_, index) => first + index).map(
      (n) => `
        CREATE TABLE ledger_${n} (
          id integer PRIMARY KEY, name text, amount numeric, note text, active boolean DEFAULT true,
          created_at timestamptz DEFAULT now(), tags text[], parent_id integer REFERENCES ledger_${n - (n % 10)});`,
    );
    await admin(tables.join(""));
  }
}

/** Records of runs over the last year, with no journal. The newest is "Ticket 1", and every other one is on `table`. */
export async function addRuns({ admin }: Subject, table: string, count: number): Promise<void> {
  await admin(`
    INSERT INTO setwise.runs (
      kind, status, actor_name, via, reason, summary, work, options, sql, tables, columns, changed, created_at, ended_at)
    SELECT 'update', CASE WHEN n % 20 = 0 THEN 'failed' ELSE 'done' END, 'Operator ' || n % 30, 'browser',
           'Ticket ' || n || ': wrong price', 'In ' || name || ', where id is ' || n || ': set price to 5',
           json_build_object('kind', 'plan', 'plan', json_build_object('version', 1, 'steps', json_build_array(
             json_build_object('action', 'update', 'table', name, 'where', 'all-rows',
                               'set', '[{"column": "price", "value": "5"}]'::json)))),
           '{}', ARRAY['UPDATE ' || name || ' SET price = 5'],
           jsonb_build_array(jsonb_build_object('schema', 'public', 'name', name)), '{price}', n % 500, at, at
    FROM generate_series(${count}, 1, -1) n,
         LATERAL (SELECT CASE WHEN n % 2 = 1 THEN '${table}' ELSE 'ledger_' || n % ${TABLES} END AS name,
                         now() - interval '365 days' * n / ${count} AS at) made`);
  await admin("VACUUM (ANALYZE)");
}
