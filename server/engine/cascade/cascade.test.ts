import { expect, test } from "vitest";
import { runNow } from "../../runs/execute/run-now";
import { preview } from "../../runs/preview";
import { createTestDatabase } from "../../testing/database";
import { untilBlocked } from "../../testing/eventually";
import { is, LIBRARY, remove, update } from "../../testing/library";
import { expectSameAs, planWork, runChecked, snapshot, undoWork } from "../../testing/twins";

const db = await createTestDatabase(LIBRARY);
const run = (on, work) => runNow(on.caller, { work, reason: "test" });
const outline = (tree) =>
  tree.map(({ table, columns, effect, rows, children }) => [
    `${effect} ${rows} ${table.name}.${columns}`,
    ...outline(children),
  ]);

test("a delete shows and journals what cascades, through composite and self-referencing keys", async () => {
  const seen = await expectSameAs(
    db,
    planWork(remove("branches", is("code", "eq", "n"))),
    "delete from branches where code = 'n'",
  );
  expect(outline(seen.steps[0].consequences)).toEqual([
    ["delete 2 shelves.branch", ["delete 2 books.branch,shelf"]],
    [
      "delete 2 staff.branch",
      ["set-null 1 books.checked_by"],
      ["set-null 1 books.chosen_by"],
      ["delete 1 staff.mentor_id"],
    ],
  ]);
  expect(seen.changed).toBe(1);
});

test("blockers are counted and refuse the run, or go first on request, also round a cycle and into a table with no key", async () => {
  const step = remove("staff", is("id", "eq", "4"));
  const blocked = await preview(db.caller, planWork(step));
  expect(blocked.notices[0]).toMatchObject({ level: "blocker", message: expect.stringContaining("1 row of branches") });
  await expect(run(db, planWork(step))).rejects.toThrow(/Rows of branches still point/);
  await expectSameAs(
    db,
    planWork({ ...step, dependents: "delete" }),
    "delete from loans; delete from branches where code = 's'",
  );
  await expectSameAs(
    db,
    planWork(remove("shelves", is("branch", "eq", "s"), { dependents: "delete" })),
    "delete from loans; delete from shelves where branch = 's'",
  );
});

test("a changed key is followed into children whose own key holds it", async () => {
  await expectSameAs(
    db,
    planWork(update("branches", "all-rows", { code: { adjust: "upper" } })),
    "update branches set code = upper(code)",
  );
});

test("the undo of an undo deletes the same rows again", async () => {
  const start = await snapshot(db);
  const deleted = await runChecked(db, planWork(remove("branches", is("code", "eq", "s"), { dependents: "delete" })));
  const undone = await runChecked(db, undoWork(deleted.run));
  const redone = await runChecked(db, undoWork(undone.run));
  expect(redone.after).toEqual(deleted.after);
  expect((await runChecked(db, undoWork(redone.run))).after).toEqual(start);
});

test("a child that arrives after the preview breaks the fingerprint", async () => {
  const work = planWork(remove("branches", is("code", "eq", "e")));
  const { fingerprint } = await preview(db.caller, work);
  await db.admin("insert into shelves values ('e', 8, 'new')");
  await expect(runNow(db.caller, { work, reason: "test", options: { guard: { fingerprint } } })).rejects.toThrow(
    /have moved/,
  );
  expect(await db.admin("delete from shelves where number = 8 returning topic")).toEqual([["new"]]);
});

test("a child that is committed while the delete waits for its parent is journalled", async () => {
  const other = await db.database.pool.connect();
  await other.query("begin; insert into shelves values ('e', 9, 'just in time')");
  const running = run(db, planWork(remove("branches", is("code", "eq", "e"))));
  await untilBlocked(db);
  await other.query("commit");
  other.release();
  await run(db, undoWork((await running).id));
  expect(await db.admin("delete from shelves where number = 9 returning topic")).toEqual([["just in time"]]);
});

test("a cascade into rows that the role cannot see is refused", async () => {
  const guarded = await createTestDatabase(`
    create table folders (id int primary key);
    create table papers (id int primary key, folder int references folders on delete cascade, secret boolean);
    insert into folders values (1), (2); insert into papers values (1, 1, true), (2, 2, false);
    alter table papers enable row level security; create policy open on papers using (not secret)`);
  await expect(run(guarded, planWork(remove("folders", is("id", "eq", "1"))))).rejects.toThrow(
    /row-level security hides/,
  );
  await expectSameAs(guarded, planWork(remove("folders", is("id", "eq", "2"))), "delete from folders where id = 2");
  await guarded.admin("revoke select on papers from operator");
  await expect(run(guarded, planWork(remove("folders", "all-rows")))).rejects.toThrow(
    /papers, which the database role may not read/,
  );
  expect(await guarded.admin("select count(*) from papers")).toEqual([["2"]]);
});

test("cascades reach across partitions", async () => {
  const parted = await createTestDatabase(`
    create table days (id int, year int, note text, primary key (id, year)) partition by list (year);
    create table days_1 partition of days for values in (1); create table days_2 partition of days for values in (2);
    create table visits (id int, day int, year int, primary key (id, year), foreign key (day, year) references days on delete cascade) partition by list (year);
    create table visits_1 partition of visits for values in (1); create table visits_2 partition of visits for values in (2);
    insert into days values (1, 1, 'a'), (1, 2, 'b'), (2, 2, 'c'); insert into visits values (1, 1, 1), (1, 1, 2)`);
  await expectSameAs(parted, planWork(remove("days", is("note", "eq", "b"))), "delete from days where note = 'b'");
  const direct = await run(parted, planWork(remove("days_1", "all-rows")));
  expect(direct.footprint.map(({ table, rows }) => `${rows} ${table.name}`)).toEqual(["1 days_1", "1 visits"]);
  await run(parted, undoWork(direct.id));
  await expectSameAs(
    parted,
    planWork(update("days", is("id", "eq", "2"), { year: "1" })),
    "update days set year = 1 where id = 2",
  );
});
