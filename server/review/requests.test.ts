import { expect, test } from "vitest";
import { listEvents } from "../audit/events";
import { verifyTrail } from "../audit/verify";
import { NO_REVIEW } from "../policy/judge";
import { setPolicy } from "../policy/set-policy";
import { executeRun } from "../runs/execute/execute";
import { runNow } from "../runs/execute/run-now";
import { submitRun } from "../runs/submit";
import { importing } from "../testing/importing";
import { person } from "../testing/people";
import { createReviewTeam } from "../testing/review-team";
import { deleting, idsUpTo, updating } from "../testing/work";
import { sweepUploads } from "../uploads/sweep";
import { submissionOfRequest } from "./approved-run";
import { openRequest, reviseRequest, withdrawRequest } from "./author-actions";
import { commentOnRequest, decideRequest } from "./decide";
import { inboxCount, listRequests } from "./inbox";
import { inspectRequest } from "./inspect";
import { workUnderReview } from "./pending-work";
import { viewRequest } from "./view";

const RAISE = updating("products", idsUpTo(10), "price", { formula: "price + 1" });
const TOTAL = "SELECT sum(price) FROM products";

test("an approved request runs once under many clicks, and its undo needs a review too", async () => {
  const { author, reviewer, ask, approve, run, state, admin, caller } = await createReviewTeam();
  const counts = (): Promise<number[]> => Promise.all([author, reviewer].map(inboxCount));
  const id = await ask(RAISE, { ticket: "https://tickets.example.com/1" });
  expect(await counts()).toEqual([0, 1]);
  await expect(run(id)).rejects.toThrow("is waiting for approval");
  await commentOnRequest(reviewer, id, "Why these?");
  await approve(id);
  expect(await counts()).toEqual([1, 0]);

  const clicks = await Promise.all([run(id), run(id), run(id), run(id)]);
  const first = (await run(id)).id;
  expect(clicks.map((each) => each.id)).toEqual([first, first, first, first]);
  expect(await admin(TOTAL)).toEqual([["405.00"]]);
  expect(await state(id)).toBe("done");
  expect(await admin("SELECT sample FROM setwise.review_requests")).toEqual([[null]]);
  await expect(runNow(author, { work: RAISE, reason: "again", requestId: id })).rejects.toThrow(
    "does not cover this run",
  );
  await expect(reviseRequest(author, id, 1, {})).rejects.toThrow("has already run");

  const undo = await ask({ kind: "undo", run: first, onConflict: "stop" });
  await approve(undo);
  await run(undo);
  expect(await admin(TOTAL)).toEqual([["400.00"]]);
  expect((await listRequests(author, "closed")).requests.map((request) => request.id)).toEqual([undo, id]);
  const { events } = await listEvents(caller, { limit: 20, offset: 0 });
  expect(events.map((event) => event.summary)).toContain(`reviewer approved request ${id}.`);
  expect((await verifyTrail(caller, {})).intact).toBe(true);
});

test("it takes as many other people as policy asks, and their approvals expire", async () => {
  const { database, caller, author, reviewer, approve, ask, run, state, admin } = await createReviewTeam();
  const own = await openRequest(reviewer, { work: RAISE, reason: "Mine" });
  await expect(approve(own)).rejects.toThrow("Nobody decides on their own request.");
  await expect(approve(own, author)).rejects.toThrow("reviewer role");
  await expect(approve(own, caller)).rejects.toThrow("signed in");

  const id = await ask(RAISE);
  await approve(id);
  await setPolicy(caller, { table: null, terms: { ...NO_REVIEW, always: true, approvers: 2 } });
  await expect(run(id)).rejects.toThrow("Policy now asks for 2 approvals, and this has 1.");
  await approve(id);
  expect(await state(id)).toBe("waiting");
  const second = person(database, "second", "admin");
  await approve(id, second);
  expect(await state(id)).toBe("approved");
  await expect(submissionOfRequest(person(database, "other", "operator"), id, { revision: 1 })).rejects.toThrow(
    "Only its author",
  );

  // Submitted in time, but too late when its turn comes.
  const queued = await submitRun(author, await submissionOfRequest(author, id, { revision: 1 }));
  await admin("UPDATE setwise.review_entries SET expires_at = now() - interval '1 minute' WHERE actor_id = 'second'");
  expect((await executeRun(database, queued.id)).problem?.code).toBe("not-approved");
  expect(await state(id)).toBe("expired");
  expect(await admin(TOTAL)).toEqual([["400.00"]]);

  await approve(id, second);
  const retries = await Promise.all(
    [1, 2].map(() => submissionOfRequest(author, id, { revision: 1, after: queued.id })),
  );
  for (const retry of retries) await runNow(author, retry);
  expect(await admin(TOTAL)).toEqual([["405.00"]]);
});

test("an edit voids approvals and shows what changed, and a closed request never runs", async () => {
  const { author, reviewer, ask, approve, run, state, admin } = await createReviewTeam();
  const id = await ask(RAISE);
  await approve(id);
  const submission = await submissionOfRequest(author, id, { revision: 1 });
  const wider = { work: updating("products", idsUpTo(20), "price", { formula: "price + 1" }) };
  await expect(reviseRequest(reviewer, id, 1, wider)).rejects.toThrow("Only its author");
  await reviseRequest(author, id, 1, wider);
  await expect(runNow(author, submission)).rejects.toThrow("does not cover this run");
  await expect(decideRequest(reviewer, id, { revision: 1, decision: "approved" })).rejects.toThrow("has been edited");
  const { timeline } = await viewRequest(reviewer, id);
  expect(timeline).toMatchObject([
    { kind: "opened" },
    { kind: "approved", lapsed: "voided" },
    { kind: "revised", edits: { fields: [{ label: "Change" }, { label: "Rows", was: "5 rows", now: "10 rows" }] } },
    { kind: "run", status: "failed" },
  ]);
  expect(timeline[2]).toHaveProperty(
    "edits.sql",
    expect.arrayContaining([{ side: "added", text: expect.stringContaining("20") }]),
  );

  await expect(decideRequest(reviewer, id, { revision: 2, decision: "rejected" })).rejects.toThrow("Say why");
  await approve(id);
  await decideRequest(reviewer, id, { revision: 2, decision: "changes-requested", comment: "Fewer" });
  await expect(run(id)).rejects.toThrow("waiting for its author's changes");
  await reviseRequest(author, id, 2, { work: RAISE });
  expect(await state(id)).toBe("waiting");
  await decideRequest(reviewer, id, { revision: 3, decision: "rejected", comment: "No" });
  await expect(approve(id)).rejects.toThrow("was rejected");

  const other = await ask(RAISE);
  await approve(other);
  const late = await submissionOfRequest(author, other, { revision: 1 });
  await withdrawRequest(author, other);
  await expect(runNow(author, late)).rejects.toThrow("does not cover this run");
  expect(await admin(TOTAL)).toEqual([["400.00"]]);
});

test.each([undefined, { size: 2 }])(
  "moved rows are refused and named, and can be asked for again (batching: %j)",
  async (batching) => {
    const { author, reviewer, ask, approve, run, state, admin } = await createReviewTeam();
    const id = await ask(RAISE, { options: { batching, guard: { atMost: 1000 } } });
    await approve(id);
    await admin(
      "UPDATE products SET price = 12 WHERE id = 4; DELETE FROM products WHERE id = 6; INSERT INTO products VALUES (7, 'New', 10)",
    );
    await expect(run(id)).rejects.toMatchObject({ problem: { code: "rows-moved" } });
    expect(await admin(TOTAL)).toEqual([["402.00"]]);
    expect(await state(id)).toBe("drifted");
    expect((await inspectRequest(reviewer, { id, revision: 1, offset: 0 })).drift).toMatchObject({
      partial: false,
      rows: [
        { key: "id 4", how: "old-value", cells: [{ column: "price", was: "10.00", now: "12.00" }] },
        { key: "id 7", how: "joined" },
        { key: "id 6", how: "left" },
      ],
    });

    await reviseRequest(author, id, 1, {});
    await admin("UPDATE products SET price = 13 WHERE id = 4");
    await expect(approve(id)).rejects.toThrow("has to ask again");
    await reviseRequest(author, id, 2, {});
    await admin("UPDATE products SET name = 'Another column is no drift'");
    await approve(id);
    expect((await run(id)).changed).toBe(5);
    expect(await admin(TOTAL)).toEqual([["408.00"]]);
  },
);

test.each([undefined, { size: 1 }])(
  "a cascade may not grow beyond what was approved (batching: %j)",
  async (batching) => {
    const { ask, approve, run, admin } = await createReviewTeam();
    const id = await ask(deleting("products", idsUpTo(4)), { options: { batching } });
    await approve(id);
    await admin("INSERT INTO photos VALUES (2, 4)");
    await expect(run(id)).rejects.toMatchObject({ problem: { code: "rows-moved" } });
    expect(await admin("SELECT count(*) FROM photos")).toEqual([["2"]]);
  },
);

test('"at most" lets the rows move, within its number and the cap', async () => {
  const { caller, ask, approve, run, admin } = await createReviewTeam();
  await setPolicy(caller, { table: null, terms: { ...NO_REVIEW, always: true, maxRows: 30 } });
  await expect(ask(RAISE, { atMost: 4 })).rejects.toThrow("It already affects 5 rows");
  await expect(ask(RAISE, { atMost: 31 })).rejects.toThrow("No approval can lift a cap.");
  const [within, beyond] = [await ask(RAISE, { atMost: 6 }), await ask(RAISE, { atMost: 6 })];
  await approve(within);
  await approve(beyond);
  await admin("INSERT INTO products VALUES (1, 'New', 50)");
  expect((await run(within)).changed).toBe(6);
  await admin("INSERT INTO products VALUES (3, 'New', 50)");
  await expect(run(beyond)).rejects.toMatchObject({ problem: { code: "rows-moved" } });
  expect(await admin(TOTAL)).toEqual([["506.00"]]);
});

test("the file under review is the file that runs", async () => {
  const { database, author, reviewer, ask, approve, run, admin } = await createReviewTeam();
  const id = await importing(
    author,
    { table: "products", mode: "upsert" },
    "id,name,price\n2,Two,20\n3,Three,30\n",
    ask,
  );
  await admin("UPDATE setwise.uploads SET used_at = now() - interval '3 days'");
  await sweepUploads(database);
  expect(await inspectRequest(reviewer, { id, revision: 1, offset: 0 })).toMatchObject({
    preview: { changed: 2 },
    drift: null,
  });
  await approve(id);
  await run(id);
  expect(await admin(TOTAL)).toEqual([["440.00"]]);
  expect(await workUnderReview(database.orm)).toEqual([]);
});

test("a request that could never run, or has a bad field, is refused", async () => {
  const { ask, admin } = await createReviewTeam();
  await expect(ask(RAISE, { reason: " " })).rejects.toThrow("Give a reason");
  await expect(ask(RAISE, { ticket: "javascript:alert(1)" })).rejects.toThrow("starts with https://");
  await expect(ask(deleting("products", idsUpTo(0)))).rejects.toThrow("nothing to review");
  await expect(ask(updating("products", idsUpTo(2), "price", "cheap"))).rejects.toThrow("cheap");
  expect(await admin("SELECT count(*) FROM setwise.review_requests")).toEqual([["0"]]);
});
