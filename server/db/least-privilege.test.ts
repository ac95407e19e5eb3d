import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { verifyTrail } from "../audit/verify";
import { parsePlan } from "../plan/parse/parse";
import { runNow } from "../runs/execute/run-now";
import { afterFile } from "../testing/clean-up";
import { createTestDatabase } from "../testing/database";
import { openDatabase } from "./database";
import { migrate } from "./migrate";

const SHOP = `
  DROP SCHEMA setwise CASCADE;
  CREATE TABLE customers (id int PRIMARY KEY, name text);
  CREATE TABLE products (id int PRIMARY KEY, name text, price numeric, status text);
  CREATE TABLE carts (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, customer_id int REFERENCES customers);
  CREATE TABLE cart_items (cart_id int REFERENCES carts ON DELETE CASCADE, product_id int REFERENCES products, PRIMARY KEY (cart_id, product_id));
  INSERT INTO customers VALUES (1, 'One'), (2, 'Two');
  INSERT INTO products VALUES (1, 'Tea', 10, 'live'), (2, 'Pot', 20, 'draft');
  INSERT INTO carts (customer_id) VALUES (1), (2);
  INSERT INTO cart_items VALUES (1, 1), (1, 2), (2, 1)`;

const STATE = `SELECT (SELECT string_agg(price::text, ' ' ORDER BY id) FROM products),
  (SELECT string_agg(id::text, ' ' ORDER BY id) FROM carts), (SELECT count(*) FROM cart_items)`;

test("the role on the security page sets Setwise up, makes a change and undoes it, and can do no more", async () => {
  const { name, admin, adminUrl, caller: tester } = await createTestDatabase(SHOP);
  const page = readFileSync(new URL("../../docs/security.md", import.meta.url), "utf8");
  // A role belongs to the whole server, so this one takes the database's name.
  const grants = /```sql\n(.*?)```/s
    .exec(page)?.[1]
    ?.replace(/(?<=ROLE|TO|AUTHORIZATION) setwise|(?<=DATABASE) shop/g, ` ${name}`);
  await admin(`REVOKE ALL ON DATABASE ${name} FROM PUBLIC; REVOKE ALL ON SCHEMA public FROM PUBLIC; ${grants}`);
  const database = openDatabase(
    "shop",
    Object.assign(new URL(adminUrl), { username: name, password: "change-me" }).href,
  );
  afterFile(database.close);
  await migrate(database);

  const caller = { ...tester, database };
  const run = (...steps: object[]): ReturnType<typeof runNow> =>
    runNow(caller, { work: { kind: "plan", plan: parsePlan({ version: 1, steps }) }, reason: "Test" });
  const made = await run(
    {
      action: "update",
      table: "products",
      where: { column: "status", op: "eq", value: "live" },
      set: [{ column: "price", value: { formula: "price + 1" } }],
    },
    { action: "delete", table: "carts", where: { column: "name", via: ["customer_id"], op: "eq", value: "One" } },
  );
  expect(await admin(STATE)).toEqual([["11 20", "2", "1"]]);
  await runNow(caller, { work: { kind: "undo", run: made.id, onConflict: "stop" }, reason: "Test" });
  expect(await admin(STATE)).toEqual([["10 20", "1 2", "3"]]);

  await expect(
    run({ action: "update", table: "products", where: "all-rows", set: [{ column: "name", value: "x" }] }),
  ).rejects.toThrow("UPDATE privilege");
  await expect(run({ action: "delete", table: "customers", where: "all-rows" })).rejects.toThrow("DELETE privilege");
  expect(await verifyTrail(caller, {})).toMatchObject({ intact: true });
});
