import { expect, test } from "vitest";
import { dropOldValues } from "../audit/retention/retention";
import { transaction } from "../db/transaction";
import { resealRuns } from "../journal/chain";
import { resumeRun } from "../runs/control";
import { executeRun } from "../runs/execute/execute";
import { runNow } from "../runs/execute/run-now";
import { createTestDatabase } from "../testing/database";
import { updating } from "../testing/work";
import { readSamples } from "./metrics";

test("no counter falls when a failed run is resumed, or its values are dropped", async () => {
  const { database, caller, admin } = await createTestDatabase(`
    CREATE TABLE dials (id int PRIMARY KEY, n int); INSERT INTO dials VALUES (1, 0), (2, 0);
    CREATE FUNCTION balk() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'stuck'; END $$;
    CREATE TRIGGER balk BEFORE UPDATE ON dials FOR EACH ROW WHEN (old.id = 2) EXECUTE FUNCTION balk()`);
  const counters = async (): Promise<Record<string, number>> => {
    const counted = (await readSamples(database)).filter(({ name }) => /(ended|changed)_total$/.test(name));
    return Object.fromEntries(counted.map(({ labels, value }) => [labels?.status ?? "rows", Number(value)]));
  };
  const work = updating("dials", "all-rows", "n", "1");
  await expect(runNow(caller, { work, reason: "test", options: { batching: { size: 1 } } })).rejects.toThrow(/stuck/);
  expect(await counters()).toEqual({ done: 0, failed: 1, cancelled: 0, rows: 1 });

  await admin("DROP TRIGGER balk ON dials");
  await resumeRun(caller, 1);
  expect(await counters()).toEqual({ done: 0, failed: 1, cancelled: 0, rows: 1 });
  await executeRun(database, 1);
  expect(await counters()).toEqual({ done: 1, failed: 1, cancelled: 0, rows: 2 });

  await admin("UPDATE setwise.runs SET ended_at = now() - interval '40 days'");
  await transaction(database, {}, (tx) => resealRuns(tx, [1], { kind: "values-dropped", actor: null, summary: "" }));
  expect(await dropOldValues(caller, 30)).toMatchObject({ runs: 1 });
  expect(await counters()).toEqual({ done: 1, failed: 1, cancelled: 0, rows: 2 });
});
