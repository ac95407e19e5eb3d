import { beforeAll, describe, expect, it } from "vitest";
import { transaction } from "../db/transaction";
import { appendEvent } from "../journal/chain";
import { chunkHash } from "../journal/chunks";
import { firstFault } from "../journal/faults";
import { sql, trusted } from "../kernel/fragment";
import type { Filter } from "../plan/types";
import { runNow } from "../runs/execute/run-now";
import { createTestDatabase, type TestDatabase } from "../testing/database";
import { verifyTrail } from "./verify";

const SETUP = `CREATE TABLE items (id integer PRIMARY KEY, n integer NOT NULL);
  INSERT INTO items SELECT i, 0 FROM generate_series(1, 5000) i`;

function bump({ caller }: TestDatabase, where: Filter, formula = "n + 1"): Promise<unknown> {
  const step = { action: "update" as const, table: "items", where, set: [{ column: "n", value: { formula } }] };
  return runNow(caller, { work: { kind: "plan", plan: { version: 1, steps: [step] } }, reason: "bump" });
}

function note({ database }: TestDatabase, summary: string): Promise<void> {
  return transaction(database, {}, (tx) => appendEvent(tx, { kind: "note", actor: null, summary }));
}

describe("a chain of a run, an event, a failed run and a last run", () => {
  let db: TestDatabase;
  beforeAll(async () => {
    db = await createTestDatabase(SETUP);
    await bump(db, "all-rows");
    await note(db, "A role was changed.");
    await expect(bump(db, "all-rows", "n / 0")).rejects.toThrow();
    await bump(db, { column: "id", op: "eq", value: "7" });
  });

  it("is intact, and has the head that it printed", async () => {
    const found = await verifyTrail(db.caller);
    expect(found).toMatchObject({ intact: true, entries: 4, runs: 3, firstBreak: null });
    expect(await verifyTrail(db.caller, { head: String(found.head) })).toEqual(found);
    await expect(verifyTrail(db.caller, { head: "4:abc" })).rejects.toThrow(/64 hexadecimal digits/);
  });

  const forged = "UPDATE setwise.journal_chunks SET after[1] = replace(after[1], '1', '2') WHERE run_id = 1";
  const rehashed = `UPDATE setwise.journal_chunks SET hash = ${chunkHash(sql`keys`, sql`before`, sql`after`).text}`;
  it.each([
    [["UPDATE setwise.runs SET reason = 'other' WHERE id IN (2, 3)"], 3, /reason or plan of run 2/],
    [["UPDATE setwise.runs SET created_at = created_at - interval '1 microsecond' WHERE id = 1"], 1, /time.* run 1/],
    [["UPDATE setwise.runs SET sql = '{SELECT}' WHERE id = 3"], 4, /SQL or counts of run 3/],
    [["UPDATE setwise.runs SET status = 'paused' WHERE id = 1"], 1, /status.* run 1/],
    [["DELETE FROM setwise.runs WHERE id = 2"], 3, /Run 2 was removed/],
    [[`UPDATE setwise.journal_sections SET "table" = 'other' WHERE run_id = 3`], 4, /section .* run 3/],
    [[forged], 1, /Values .* run 1/],
    [[forged, rehashed], 1, /Rows .* run 1/],
    [["DELETE FROM setwise.journal_chunks WHERE run_id = 1 AND first_row > 0"], 1, /Rows .* run 1/],
    [["UPDATE setwise.trail SET summary = 'Nothing happened.' WHERE entry = 2"], 2, /Entry 2 was altered/],
    [["DELETE FROM setwise.trail WHERE entry = 2"], 2, /Entry 2 was removed/],
    [["DELETE FROM setwise.trail WHERE entry = 4"], null, /Run 3 is not in the chain/],
    [
      [
        `INSERT INTO setwise.runs (kind, status, actor_name, via, reason, summary, work, options, sql, tables, columns)
        VALUES ('update', 'done', 'x', 'command', 'forged', '', '{}', '{}', '{}', '[]', '{}')`,
      ],
      null,
      /Run 4 is not in the chain/,
    ],
    [
      [
        `INSERT INTO setwise.journal_chunks (run_id, section, first_row, rows, first_key, last_key, hash, keys, before, after)
        SELECT run_id, 9, first_row, rows, first_key, last_key, hash, keys, before, after FROM setwise.journal_chunks WHERE run_id = 3`,
      ],
      null,
      /run 3 holds rows that the chain does not cover/,
    ],
  ])("breaks first at the right entry after %s", async (statements, entry, message) => {
    const fault = await transaction(db.database, { rollBack: true }, async (tx) => {
      for (const statement of statements) await tx.execute(trusted(statement));
      return firstFault(tx);
    });
    expect(fault).toMatchObject({ entry, message: expect.stringMatching(message) });
  });
});

it("shows a rewritten end only against a kept head", async () => {
  const db = await createTestDatabase();
  await note(db, "First.");
  await note(db, "Second.");
  const head = String((await verifyTrail(db.caller)).head);
  await db.admin("DELETE FROM setwise.trail WHERE entry = 2");
  expect((await verifyTrail(db.caller, { head })).firstBreak?.message).toMatch(/no entry 2/);
  await note(db, "Something else.");
  expect((await verifyTrail(db.caller)).intact).toBe(true);
  expect((await verifyTrail(db.caller, { head })).firstBreak?.message).toMatch(/Entry 2 does not match/);
});

it("stays one line when runs commit at once, and leaves no gap after a rollback", async () => {
  const db = await createTestDatabase(SETUP);
  await transaction(db.database, { rollBack: true }, (tx) =>
    appendEvent(tx, { kind: "note", actor: null, summary: "" }),
  );
  await Promise.all(
    ["1", "2", "3", "4"].flatMap((value) => [bump(db, { column: "id", op: "eq", value }), note(db, value)]),
  );
  expect(await verifyTrail(db.caller)).toMatchObject({ intact: true, entries: 8, runs: 4 });
});
