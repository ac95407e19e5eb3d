import { expect, test } from "vitest";
import { transaction } from "../db/transaction";
import { literal, sql } from "../kernel/fragment";
import { createTestDatabase } from "../testing/database";
import { asWrittenNow } from "./money";

const { database } = await createTestDatabase();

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
