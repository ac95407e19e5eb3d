import { expect, test } from "vitest";
import { listEvents } from "../audit/events";
import type { RunOptions } from "../db/types/run";
import type { Work } from "../plan/work";
import { runNow } from "../runs/execute/run-now";
import { createTestDatabase } from "../testing/database";
import { person } from "../testing/people";
import { deleting, idsUpTo, steps, updating } from "../testing/work";
import { NO_REVIEW, type PolicyTerms } from "./judge";
import { readPolicies, removePolicy, setPolicy } from "./set-policy";

const SETUP = `
  CREATE TABLE carts (id int PRIMARY KEY, n int NOT NULL DEFAULT 0);
  CREATE TABLE items (id int PRIMARY KEY, cart_id int REFERENCES carts ON DELETE CASCADE, n int NOT NULL DEFAULT 0);
  CREATE TABLE events (id int PRIMARY KEY, n int NOT NULL DEFAULT 0) PARTITION BY RANGE (id);
  CREATE TABLE events_low PARTITION OF events FOR VALUES FROM (0) TO (100) PARTITION BY RANGE (id);
  CREATE TABLE events_lowest PARTITION OF events_low FOR VALUES FROM (0) TO (100);
  INSERT INTO carts SELECT generate_series(1, 20);
  INSERT INTO items SELECT n, (n - 1) / 5 + 1 FROM generate_series(1, 100) n;
  INSERT INTO events SELECT generate_series(1, 10);`;

const bump = (table: string, rows: number): ReturnType<typeof updating> =>
  updating(table, idsUpTo(rows), "n", { formula: "n + 1" });

async function start(): Promise<
  Awaited<ReturnType<typeof createTestDatabase>> & {
    policy(table: string | null, terms: Partial<PolicyTerms>): Promise<void>;
    /** `done`, or the code that it was refused with. */
    outcome(work: Work, options?: RunOptions): Promise<string>;
  }
> {
  const made = await createTestDatabase(SETUP);
  return {
    ...made,
    policy: (name, terms) =>
      setPolicy(made.caller, { table: name ? { schema: "public", name } : null, terms: { ...NO_REVIEW, ...terms } }),
    outcome: (work, options) =>
      runNow(made.caller, { work, reason: "test", options }).then(
        (run) => run.status,
        (error) => error.problem?.code ?? Promise.reject(error),
      ),
  };
}

test("a threshold counts cascades, steps and batches, and a refused run changes nothing", async () => {
  const { policy, outcome, admin } = await start();
  expect(await outcome(bump("items", 100))).toBe("done");
  await policy(null, { aboveRows: 10 });
  expect(await outcome(bump("carts", 10))).toBe("done");
  const state = "SELECT (SELECT sum(n) FROM carts), (SELECT sum(n) FROM items)";
  const before = await admin(state);

  expect(await outcome(bump("carts", 11))).toBe("review-required");
  expect(await outcome(deleting("carts", idsUpTo(2)))).toBe("review-required");
  expect(await outcome(steps(...bump("carts", 6).plan.steps, ...bump("items", 6).plan.steps))).toBe("review-required");
  expect(await outcome(bump("carts", 11), { batching: { size: 2 } })).toBe("review-required");
  expect(await outcome({ kind: "undo", run: 1, onConflict: "stop" })).toBe("review-required");
  expect(await admin(state)).toEqual(before);
  expect(await outcome(deleting("carts", idsUpTo(1)))).toBe("done");
});

test("a table's policy replaces the database's, and is reached by a cascade", async () => {
  const { policy, outcome, caller } = await start();
  await policy(null, { always: true });
  await policy("carts", { maxRows: 15 });
  await policy("items", { deletes: true });
  expect(await outcome(bump("events", 1))).toBe("review-required");
  expect(await outcome(bump("items", 100))).toBe("done");
  expect(await outcome(bump("carts", 15))).toBe("done");
  expect(await outcome(bump("carts", 16))).toBe("over-cap");
  await expect(runNow(caller, { work: deleting("carts", idsUpTo(1)), reason: "test" })).rejects.toThrow(
    "Deletes in items need review. Open it in the console and request a review.",
  );

  const [carts] = (await readPolicies(caller)).tables;
  await removePolicy(caller, carts?.id ?? 0);
  expect(await outcome(bump("carts", 1))).toBe("review-required");
  const { events } = await listEvents(caller, { limit: 10, offset: 0 });
  expect(events.filter((event) => event.kind === "policy-changed")).toHaveLength(4);
});

test("a policy holds for partitions, after a rename, and for a new table of the same name", async () => {
  const { policy, outcome, admin, caller } = await start();
  await policy("events", { always: true });
  await policy("items", { always: true });
  expect(await outcome(bump("events_lowest", 1))).toBe("review-required");
  await expect(policy("events_low", {})).rejects.toThrow("takes the policy of events");

  await admin("ALTER TABLE items RENAME TO lines");
  expect(await outcome(bump("lines", 1))).toBe("review-required");
  expect((await readPolicies(caller)).tables.map(({ table }) => table.name)).toEqual(["events", "lines"]);

  await admin("CREATE TABLE items (LIKE lines INCLUDING ALL); INSERT INTO items SELECT * FROM lines");
  expect(await outcome(bump("items", 1))).toBe("review-required");
  expect(await outcome(bump("lines", 1))).toBe("review-required");
  await policy("lines", {});
  expect(await outcome(bump("lines", 1))).toBe("done");
  expect(await outcome(bump("items", 1))).toBe("review-required");
});

test("only an admin sets policy, and only a sensible one", async () => {
  const { policy, database } = await start();
  await expect(setPolicy(person(database, "rae", "reviewer"), { table: null, terms: NO_REVIEW })).rejects.toThrow(
    "admin",
  );
  await expect(policy(null, { approvers: 0 })).rejects.toThrow(
    "The number of approvers must be a whole number from 1 to 10.",
  );
  await expect(policy("nowhere", {})).rejects.toThrow("There is no table nowhere.");
});
