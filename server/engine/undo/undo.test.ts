import { expect, test } from "vitest";
import { runNow } from "../../runs/execute/run-now";
import { preview } from "../../runs/preview";
import { createTestDatabase } from "../../testing/database";
import { is, LIBRARY, remove, update } from "../../testing/library";
import { planWork, runChecked, snapshot, undoWork } from "../../testing/twins";

async function after(steps, meanwhile = "", setup = "") {
  const db = await createTestDatabase(LIBRARY + setup);
  const start = await snapshot(db);
  const { id } = await runNow(db.caller, { work: planWork(steps), reason: "test" });
  await db.admin(meanwhile);
  return {
    db,
    start,
    id,
    undo: (more) => runNow(db.caller, { work: undoWork(id, more), reason: "test" }),
    checked: (more) => runChecked(db, undoWork(id, more)),
    async conflicts() {
      const { steps } = await preview(db.caller, undoWork(id));
      return steps
        .flatMap((step) => step.conflicts)
        .flatMap(({ table, rows }) => rows.map((row) => ({ table: table.name, ...row })));
    },
  };
}

const REPRICE = update("books", is("id", "lte", "5"), { price: "1", copies: "1" });

test("a later edit to a column that the run set is a conflict: stop, skip or overwrite", async () => {
  const { db, undo, checked, conflicts } = await after(
    REPRICE,
    "update books set price = 2 where id = 3; update books set copies = 9, title = 'New' where id = 4",
  );
  expect(await conflicts()).toEqual([
    { table: "books", kind: "edited", key: ["3"], before: [null, "5"], left: ["1.00", "1"], now: ["2.00", "1"] },
  ]);
  await expect(undo()).rejects.toThrow("1 row is in conflict: in books, the row with id = 3 has been edited since");
  const prices = () => db.admin("select price, copies from books where id <= 5 order by id");
  expect(await prices()).toEqual([
    ["2.00", "1"],
    ["1.00", "9"],
    ["1.00", "1"],
  ]);
  expect(await undo({ onConflict: "skip" })).toMatchObject({ changed: 2, conflicts: 1 });
  expect(await prices()).toEqual([
    ["2.00", "1"],
    ["30.00", "9"],
    ["0.00", "0"],
  ]);
  expect((await checked({ onConflict: "overwrite" })).seen.changed).toBe(1);
  expect(await prices()).toEqual([
    [null, "5"],
    ["30.00", "9"],
    ["0.00", "0"],
  ]);
});

test("a row that is gone, a value that is taken and a parent that is missing are conflicts that no overwrite settles", async () => {
  const steps = [
    update("branches", is("code", "ne", "n"), { name: { adjust: "upper" } }),
    update("books", is("id", "eq", "5"), { checked_by: null }),
  ];
  const { undo, conflicts } = await after(
    steps,
    "delete from branches where code = 'e'; insert into branches values ('w', 'South'); delete from staff where id = 5",
  );
  expect((await conflicts()).map(({ kind, key }) => `${kind} ${key}`)).toEqual([
    "parent-missing 5",
    "gone e",
    "key-taken s",
  ]);
  expect(await undo({ onConflict: "overwrite" })).toMatchObject({ changed: 0, conflicts: 3 });
});

test("children do not come back to a stranger who has taken their parent's key, unless it is overwritten", async () => {
  const { db, start, checked, conflicts } = await after(
    remove("branches", is("code", "ne", "s")),
    "insert into branches values ('n', 'Other')",
  );
  const found = await conflicts();
  expect(found[0]).toMatchObject({ table: "branches", kind: "key-taken", now: expect.arrayContaining(["Other"]) });
  expect(found.slice(1).map(({ table, kind }) => `${table} ${kind}`)).toContain("books parent-missing");
  const skipped = await checked({ onConflict: "skip" });
  expect(await db.admin("select string_agg(branch, '' order by branch) from shelves")).toEqual([["es"]]);
  await runChecked(db, undoWork(skipped.run));
  expect((await checked({ onConflict: "overwrite" })).after).toEqual(start);
});

test("a row that came back and has gained children is a conflict", async () => {
  const { db, undo } = await after(remove("branches", is("code", "eq", "e")));
  const { id } = await undo();
  await db.admin("insert into books (id, title, branch, shelf) values (6, 'Later', 'e', 7)");
  await expect(runNow(db.caller, { work: undoWork(id), reason: "test" })).rejects.toThrow(
    /2 rows are in conflict.*gained rows/,
  );
  const { after: overwritten } = await runChecked(db, undoWork(id, { onConflict: "overwrite" }));
  expect(overwritten.books.map((book) => book.title)).not.toContain("Later");
});

test("chosen rows and columns come back alone", async () => {
  const { db, checked } = await after(REPRICE);
  await checked({ rows: [{ schema: "public", table: "books", key: ["5"] }], columns: ["copies"] });
  expect(await db.admin("select id, price, copies from books where id in (3, 5) order by id")).toEqual([
    ["3", "1.00", "1"],
    ["5", "1.00", "0"],
  ]);
});

test("a chosen row that the run never changed is refused, and the others stay as they are", async () => {
  const { db, undo } = await after(REPRICE);
  const before = await snapshot(db);
  const rows = ["05", "999"].map((key) => ({ schema: "public", table: "books", key: [key] }));
  await expect(undo({ rows })).rejects.toThrow("holds no row of books with the key 999");
  expect(await snapshot(db)).toEqual(before);
});

test("a chosen deleted row brings back what went with it, and nothing else", async () => {
  const { db, checked } = await after(remove("staff", is("id", "in", ["1", "5"])));
  await checked({ rows: [{ schema: "public", table: "staff", key: ["1"] }] });
  expect(await db.admin("select string_agg(name, ' ' order by id) from staff")).toEqual([["Ines Omar Pia Quin"]]);
  expect(await db.admin("select checked_by from books where id in (4, 5) order by id")).toEqual([["1"], [null]]);
});

test("it follows renames, also where another table has taken the old name", async () => {
  const renames =
    "alter table books rename to titles; alter table titles rename price to cost; alter table titles alter copies type bigint; create table books (like titles including all)";
  const { db, checked } = await after(REPRICE, renames);
  await checked();
  expect(await db.admin("select sum(cost), sum(copies) from titles where id <= 5")).toEqual([["30.00", "6"]]);
});

test("it names what a schema change has made unsafe", async () => {
  const { db, id, undo } = await after(REPRICE, "alter table books alter price type integer");
  await expect(undo()).rejects.toThrow("books.price was of type numeric(6,2) and is now integer");
  await db.admin("alter table books drop price; alter table books add price numeric(6,2)");
  expect((await preview(db.caller, undoWork(id))).notices[0].message).toContain("books.price has been dropped since");
  await db.admin("drop table books cascade");
  await expect(undo()).rejects.toThrow("The table books has been dropped");
});

test("what a trigger changed along the way is put back, unless it has moved on", async () => {
  const stamp = `create function stamp() returns trigger language plpgsql as $$
      begin if new.days > old.days then new.fee := 99; end if; return new; end $$;
    create trigger stamp before update on loans for each row execute function stamp()`;
  const { db, undo } = await after(
    update("loans", "all-rows", { days: "60" }),
    "update loans set fee = 5 where id = 3",
    stamp,
  );
  expect(await undo()).toMatchObject({ changed: 3, conflicts: 0 });
  expect(await db.admin("select days, fee from loans order by id")).toEqual([
    ["14", "1.5"],
    ["3", null],
    ["30", "5"],
  ]);
});

test("steps that relied on a deferred key are undone", async () => {
  const deferred =
    "alter table loans drop constraint loans_book_id_fkey, add foreign key (book_id) references books deferrable initially deferred";
  const { start, checked } = await after(
    [remove("books", is("id", "eq", "4")), remove("loans", is("book_id", "eq", "4"))],
    "",
    deferred,
  );
  expect((await checked()).after).toEqual(start);
});

test("keys that were shifted onto each other go back, with the children that followed them", async () => {
  const shift = [
    update("shelves", is("branch", "eq", "n"), { number: { adjust: "subtract", with: ["1"] } }),
    update("ranks", "all-rows", { place: { formula: "place - 1" } }),
  ];
  const { db, start, undo } = await after(
    shift,
    "",
    "create table ranks (place int primary key, who text); insert into ranks select n, n from generate_series(1, 50) n",
  );
  await undo();
  expect(await snapshot(db)).toEqual(start);
});

test("overwriting does not double the rows of a table with no key", async () => {
  const { db, start, undo } = await after(remove("loans", "all-rows"));
  await undo();
  await undo({ onConflict: "overwrite" });
  expect(await snapshot(db)).toEqual(start);
});
