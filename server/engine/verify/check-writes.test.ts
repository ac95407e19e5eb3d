import pg from "pg";
import { expect, test } from "vitest";
import { runNow } from "../../runs/execute/run-now";
import { preview } from "../../runs/preview";
import { createTestDatabase } from "../../testing/database";
import { untilBlocked } from "../../testing/eventually";
import { is, remove, update } from "../../testing/library";
import { trigger } from "../../testing/triggers";
import { expectSameAs, planWork, runChecked, snapshot, undoWork } from "../../testing/twins";

const run = (db, work, options) => runNow(db.caller, { work, reason: "test", options });
const version = async (db) => Number((await db.admin("show server_version_num"))[0][0]) / 10000;
const written = ({ otherWrites }) =>
  otherWrites.map((w) => `${w.table.name} +${w.inserted} ~${w.updated} -${w.deleted}`);

const FARM = `create table barns (id int primary key, tag text not null unique, size int default 0);
  create table stalls (id int primary key, barn int, tag text, note text);
  insert into barns values (1, 'east'), (2, 'west'); insert into stalls values (1, 1, 'east', 'old'), (2, 2, 'west', 'old');`;
const CASCADE = "alter table stalls add foreign key (barn) references barns on delete cascade;";
const EAST = planWork(remove("barns", is("id", "eq", "1")));

/** Starts the run while another transaction has done `statements`, and commits those once the run waits for them. */
async function behind(db, statements, work) {
  const other = new pg.Client(db.adminUrl);
  await other.connect();
  await other.query(`begin; ${statements}`);
  const running = run(db, work).catch((error) => error);
  await untilBlocked(db);
  await other.query("commit").finally(() => other.end());
  return running;
}

test("a key that is added while the run waits is followed", async () => {
  const db = await createTestDatabase(FARM);
  const start = await snapshot(db);
  const done = await behind(db, CASCADE, EAST);
  expect(done.footprint.map(({ table }) => table.name)).toEqual(["barns", "stalls"]);
  await run(db, undoWork(done.id));
  expect(await snapshot(db)).toEqual(start);
});

test("so is a column or a key that is added further down the cascade", async () => {
  const db = await createTestDatabase(
    `${FARM} ${CASCADE} create table bales (id int primary key, stall int); insert into bales values (1, 1)`,
  );
  const migration = `alter table stalls add straw text; update stalls set straw = 'fresh';
    alter table bales add foreign key (stall) references stalls on delete cascade`;
  const done = await behind(db, migration, EAST);
  expect(done.footprint.map(({ table }) => table.name)).toEqual(["barns", "stalls", "bales"]);
  await run(db, undoWork(done.id));
  expect(await db.admin("select straw, (select count(*) from bales) from stalls where id = 1")).toEqual([
    ["fresh", "1"],
  ]);
});

test("a child that arrives while its parent's key is about to change is journalled", async () => {
  const db = await createTestDatabase(
    `${FARM} alter table stalls add foreign key (tag) references barns (tag) on update set null`,
  );
  const done = await behind(
    db,
    "insert into stalls values (3, 1, 'east')",
    planWork(update("barns", is("id", "eq", "1"), { tag: "north" })),
  );
  await run(db, undoWork(done.id));
  expect(await db.admin("select count(*) from stalls where tag = 'east'")).toEqual([["2"]]);
});

test("children under row-level security are locked, and where they cannot be, a race is refused", async () => {
  const secured = `${FARM} ${CASCADE} alter table stalls enable row level security;`;
  const edit = "update stalls set note = 'theirs' where id = 1";
  const open = await createTestDatabase(`${secured} create policy anything on stalls using (true)`);
  await run(open, undoWork((await behind(open, edit, EAST)).id));
  expect(await open.admin("select note from stalls where id = 1")).toEqual([["theirs"]]);

  const readOnly = await createTestDatabase(`${secured} create policy look on stalls for select using (true)`);
  expect((await behind(readOnly, edit, EAST)).problem).toMatchObject({ code: "rows-busy" });
  expect(await readOnly.admin("select note from stalls where id = 1")).toEqual([["theirs"]]);
  expect(await run(readOnly, EAST)).toMatchObject({ changed: 1, otherWrites: [] });
});

test("a key that does not act takes no rows along, in the preview or the journal", async () => {
  const db = await createTestDatabase(
    `${FARM} ${CASCADE} alter table barns disable trigger all; alter table stalls disable trigger all`,
  );
  const seen = await expectSameAs(db, EAST, "delete from barns where id = 1");
  expect(seen.footprint).toHaveLength(1);
});

test("a session in which no key acts is found out by looking", async () => {
  const db = await createTestDatabase(`${FARM} ${CASCADE}
    do $$ begin execute format('alter database %I set session_replication_role = replica', current_database()); end $$`);
  const done = await run(db, EAST);
  expect(done.footprint.map(({ table }) => table.name)).toEqual(["barns"]);
});

test("a key compares by its own operator, and children come back in their own spelling", async () => {
  const db =
    await createTestDatabase(`create schema extras; create extension citext schema extras; grant usage on schema extras to public;
    create table herds (name extras.citext primary key);
    create table cows (id int primary key, herd extras.citext references herds on delete cascade on update cascade);
    insert into herds values ('Hill'); insert into cows values (1, 'Hill'), (2, 'HILL')`);
  await expectSameAs(db, planWork(remove("herds", "all-rows")), "delete from herds");
  await expectSameAs(db, planWork(update("herds", "all-rows", { name: "Dale" })), "update herds set name = 'Dale'");
});

test("a cascade reaches a table that others inherit from, and only that", async () => {
  const db = await createTestDatabase(
    `${FARM} ${CASCADE} create table old_stalls () inherits (stalls); insert into old_stalls values (1, 1)`,
  );
  const start = await snapshot(db);
  await run(db, undoWork((await run(db, EAST)).id));
  expect(await snapshot(db)).toEqual(start);
});

const FIELDS = `create table fields (id int, crop text, primary key (id, crop)) partition by list (crop);
  create table fields_oats partition of fields for values in ('oats'); create table fields_rye partition of fields for values in ('rye');
  create unique index on fields_oats (id); insert into fields values (1, 'oats'), (2, 'oats'), (2, 'rye');
  create table gates (id int primary key, field int references fields_oats (id) on delete cascade); insert into gates values (1, 1), (2, 2);`;

test("a key to one partition is followed from that one alone, and a move out of it is refused", async () => {
  const db = await createTestDatabase(FIELDS);
  const seen = await expectSameAs(db, planWork(remove("fields", is("crop", "eq", "rye"))), "delete from fields_rye");
  expect(seen.footprint).toHaveLength(1);
  await expectSameAs(db, planWork(remove("fields", is("id", "eq", "2"))), "delete from fields where id = 2");
  const start = await snapshot(db);
  await expect(run(db, planWork(update("fields", is("id", "eq", "1"), { crop: "rye" })))).rejects.toThrow(
    "gates_field_fkey would change rows of gates that were not foreseen",
  );
  expect(await snapshot(db)).toEqual(start);
});

test("a row that moves to another partition meets delete triggers, whose writes are named", async () => {
  const db = await createTestDatabase(`${FIELDS} drop table gates; create table losses (id int);
    ${trigger("lose", "after delete", "fields", "insert into losses values (old.id); return null")}`);
  const move = planWork(update("fields", is("id", "eq", "1"), { crop: "rye" }));
  expect(JSON.stringify((await preview(db.caller, move)).notices)).toContain("losses");
  expect(written(await run(db, move))).toEqual(["losses +1 ~0 -0"]);
});

test("a key that a trigger rewrites is followed into the children", async () => {
  const db =
    await createTestDatabase(`${FARM} alter table stalls add foreign key (tag) references barns (tag) on update cascade;
    ${trigger("retag", "before update", "barns", "new.tag := case when new.size > 0 then upper(new.tag) else lower(new.tag) end; return new")}`);
  await expectSameAs(
    db,
    planWork(update("barns", is("id", "eq", "1"), { size: "5" })),
    "update barns set size = 5 where id = 1",
  );
});

test("what a deferred trigger does to the changed rows is in the journal", async () => {
  const late =
    "update barns set tag = concat('size ', new.size) where id = new.id and pg_trigger_depth() = 1 and new.size <> old.size and new.size > 0; return null";
  const db = await createTestDatabase(
    FARM + trigger("late", "after update", "barns", late, "initially deferred for each row"),
  );
  const start = await snapshot(db);
  await run(db, undoWork((await run(db, planWork(update("barns", is("id", "eq", "1"), { size: "5" })))).id));
  expect(await snapshot(db)).toEqual(start);
});

test("dependents go before their parent, in the run and in the SQL shown", async () => {
  const db = await createTestDatabase(`${FARM} alter table stalls add foreign key (barn) references barns;
    ${trigger("needs_barn", "after delete", "stalls", "if not exists (select from barns where id = old.barn) then raise 'no barn'; end if; update barns set size = size - 1 where id = old.barn; return null")}`);
  const work = planWork(
    remove("barns", { related: "stalls", has: "any", where: is("id", "eq", "1") }, { dependents: "delete" }),
  );
  const wanted = await snapshot(db, "delete from stalls where id = 1; delete from barns where id = 1");
  expect(await snapshot(db, (await preview(db.caller, work)).steps[0].sql)).toEqual(wanted);
  await run(db, work);
  expect(await snapshot(db)).toEqual(wanted);
});

test("a deferred key has to be unique after each step", async () => {
  const db = await createTestDatabase(
    "create table pens (id int primary key deferrable initially deferred, goat text); insert into pens values (1, 'a'), (2, 'b')",
  );
  const moves = [
    update("pens", is("goat", "eq", "a"), { id: "2" }),
    update("pens", is("goat", "eq", "b"), { id: "1" }),
  ];
  await expect(run(db, planWork(moves))).rejects.toThrow("Exchange the values in one step");
  const goats = () => db.admin("select string_agg(goat, '' order by id) from pens");
  const swap = await run(db, planWork(update("pens", "all-rows", { id: { formula: "3 - id" } })));
  expect(await goats()).toEqual([["ba"]]);
  await run(db, undoWork(swap.id));
  expect(await goats()).toEqual([["ab"]]);
});

test("a key compares by its collation, and an index that tells apart what the column calls equal is no key", async (context) => {
  const db = await createTestDatabase();
  const made = await db
    .admin(`create collation loose (provider = icu, locale = 'und-u-ks-level1', deterministic = false);
      create table brands (mark text collate loose not null, n int); create unique index on brands (mark collate "C"); create table breeds (name text collate loose primary key); insert into breeds values ('Jersey');
      create table calves (id int primary key, breed text collate loose references breeds on delete cascade); insert into calves values (1, 'JERSEY');
      grant all on brands, breeds, calves to operator`)
    .catch(() => null);
  context.skip(!made, "This server has no ICU.");
  await expect(run(db, planWork(remove("brands", "all-rows")))).rejects.toThrow("has no primary key");
  await expectSameAs(db, planWork(remove("breeds", "all-rows")), "delete from breeds");
});

test("with track_counts off it looks, names the tables that were written, and says what it could not count", async () => {
  const db = await createTestDatabase(`${FARM} ${CASCADE} create table diary (line text);
    ${trigger("note", "after delete", "barns", "insert into diary values (old.tag); return null")}
    do $$ begin execute format('alter database %I set track_counts = off', current_database()); end $$`);
  const done = await run(db, EAST);
  expect(written(done)).toEqual(["diary +0 ~0 -0"]);
  expect(done.notices.filter(({ code }) => code === "checked")[0].message).toContain("track_counts is off");
  await run(db, undoWork(done.id));
  expect(await db.admin("select count(*) from stalls")).toEqual([["2"]]);
});

test("it takes about the locks of the bare statement, however many steps there are", async () => {
  const spokes = Array.from(
    { length: 40 },
    (_, n) => `create table lean_to_${n} (id int primary key, barn int references barns on delete cascade, note text);`,
  );
  const db = await createTestDatabase(`${FARM} ${CASCADE} ${spokes.join("")} create table seen (locks bigint);
    insert into barns select n, n from generate_series(3, 40) n; insert into stalls select n, n from generate_series(3, 40) n;
    ${trigger("count_locks", "after delete", "barns", "insert into seen select count(*) from pg_locks where pid = pg_backend_pid(); return null", "for each statement")}`);
  await db.admin("delete from barns where id = 1");
  await run(db, planWork(Array.from({ length: 38 }, (_, n) => remove("barns", is("id", "eq", String(n + 3))))));
  const [bare, first, ...later] = (await db.admin("select locks from seen order by locks")).map(Number);
  // The hundred are on the catalog and on Setwise's own tables.
  expect(first).toBeLessThan(bare + 100);
  expect(later.at(-1)).toBeLessThan(first + 20);
});

test("triggers can read the run, its reason and its person, and the run says what was checked", async () => {
  const look =
    "new.note := concat_ws('|', current_setting('setwise.run'), current_setting('setwise.reason'), current_setting('setwise.actor')); return new";
  const db = await createTestDatabase(FARM + trigger("look", "before update", "stalls", look));
  const work = planWork(update("stalls", is("id", "eq", "1"), { barn: "2" }));
  expect((await preview(db.caller, work, { rehearse: true })).steps[0].diffs[0].rows[0].after).toContain(
    "0|Rehearsal|tester",
  );
  const done = await runNow(db.caller, { work, reason: "it's moving" });
  expect(await db.admin("select note from stalls where id = 1")).toEqual([[`${done.id}|it's moving|tester`]]);
  expect(done.notices).toContainEqual({
    level: "info",
    code: "checked",
    message: expect.stringContaining("own count"),
  });
});

test("a key that is not enforced, and a temporal one", async (context) => {
  const db = await createTestDatabase(FARM);
  context.skip((await version(db)) < 18, "They came with PostgreSQL 18.");
  await db.admin(`alter table stalls add foreign key (barn) references barns on delete cascade not enforced; create extension btree_gist;
    create table leases (barn int, days daterange, primary key (barn, days without overlaps));
    create table loans (id int primary key, barn int, days daterange, foreign key (barn, period days) references leases (barn, period days));
    insert into leases values (1, '[2020-01-01,2021-01-01)'); insert into loans values (1, 1, '[2020-03-01,2020-04-01)');
    grant all on leases, loans to operator`);
  await expectSameAs(db, EAST, "delete from barns where id = 1");
  await expectSameAs(
    db,
    planWork(remove("leases", "all-rows", { dependents: "delete" })),
    "delete from loans; delete from leases",
  );
  const { run: id } = await runChecked(db, planWork(remove("leases", "all-rows", { dependents: "delete" })));
  await db.admin("insert into leases values (1, '[2020-12-01,2022-01-01)')");
  expect(await run(db, undoWork(id, { onConflict: "skip" }))).toMatchObject({ changed: 0, conflicts: 2 });
});
