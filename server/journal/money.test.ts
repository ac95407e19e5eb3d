import { expect, test } from "vitest";
import { transaction } from "../db/transaction";
import { literal, sql } from "../kernel/fragment";
import { runNow } from "../runs/execute/run-now";
import { createTestDatabase } from "../testing/database";
import { updating } from "../testing/work";
import { asWrittenNow } from "./money";

const { caller, database, admin } = await createTestDatabase(
  "CREATE TABLE fees (id int PRIMARY KEY, fee money); INSERT INTO fees VALUES (1, 1234.5)",
);

test("a run that was journalled under another lc_monetary is undone to the cent", async () => {
  const { id } = await runNow(caller, { work: updating("fees", "all-rows", "fee", "2"), reason: "Test" });
  await admin(`UPDATE setwise.journal_chunks SET before = ARRAY['{"1.234,50 €"}'], after = ARRAY['{"2,00 €"}']`);
  await runNow(caller, { work: { kind: "undo", run: id, onConflict: "stop" }, reason: "Test" });
  expect(await admin("SELECT fee::numeric FROM fees")).toEqual([["1234.50"]]);
});

test.each([
  ["money", "1.234,50 €", "$1,234.50"],
  ["money", "-1 234,50 kr.", "-$1,234.50"],
  ["money", "CHF- 1’234.50", "-$1,234.50"],
  ["money", "(HK$0.05)", "-$0.05"],
  ["money", "￥500", "$5.00"],
  ["money", "-92.233.720.368.547.758,08 €", "-$92,233,720,368,547,758.08"],
  ["money", null, null],
  ["money[]", '[0:1][1:2]={{"1.000,00 €",NULL},{-€1.50,"0,00 €"}}', '[0:1][1:2]={{"$1,000.00",NULL},{-$1.50,$0.00}}'],
  ["money[]", "{}", "{}"],
  ["money[]", null, null],
  ["text", "1,50 €", "1,50 €"],
])("%s journalled as %s reads as the same stored value, %s", async (type, text, now) => {
  const rows = await transaction(database, {}, async (tx) => {
    await tx.execute(sql`SET LOCAL lc_monetary = 'C'`);
    return tx.rows(
      sql`SELECT ${asWrittenNow(sql`journalled`, { type })} FROM (SELECT ${literal(text)}::text) t (journalled)`,
    );
  });
  expect(rows).toEqual([[now]]);
});
