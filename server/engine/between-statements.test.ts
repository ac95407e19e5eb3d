import { expect, test } from "vitest";
import { runNow } from "../runs/execute/run-now";
import { preview } from "../runs/preview";
import { createTestDatabase } from "../testing/database";
import { is, remove, update } from "../testing/library";
import { trigger } from "../testing/triggers";
import { asOnlooker, planWork, snapshot, undoWork } from "../testing/twins";

const db = await createTestDatabase();

const perform = (work, size?: number) =>
  runNow(db.caller, { work, reason: "test", options: size ? { batching: { size } } : {} });

async function ran(setup: string, steps, size?: number) {
  await asOnlooker(db, `drop schema public cascade; create schema public; ${setup}`);
  const start = await snapshot(db);
  return { start, run: await perform(planWork(steps), size) };
}

async function expectBack(setup: string, steps, { runIn = 0, undoIn = 0 } = {}) {
  const { start, run } = await ran(setup, steps, runIn);
  const after = await snapshot(db);
  const undo = await perform(undoWork(run.id), undoIn);
  expect(await snapshot(db)).toEqual(start);
  return { after, undo };
}

const ALBUMS = `create table albums (id int primary key, title text, photos int);
  create table photos (id int primary key, album int references albums on delete cascade on update cascade);
  insert into albums values (1, 'Alps', 2), (2, 'Bay', 1); insert into photos values (1, 1), (2, 1), (3, 2);`;
const COUNT = `update albums set photos = photos - 1 where id = old.album;
  update albums set photos = photos + 1 where id = new.album; return null`;
const COUNTED = ALBUMS + trigger("tally", "after insert or update or delete", "photos", COUNT);
const COUNTED_AT_COMMIT =
  ALBUMS + trigger("tally", "after insert or update or delete", "photos", COUNT, "initially deferred for each row");
const ALPS = is("id", "eq", "1");
const PHOTO_THEN_ALBUM = [remove("photos", ALPS), remove("albums", ALPS)];

test("a deferred trigger does not count again in a row that an earlier statement of the undo put back", async () => {
  await expectBack(COUNTED_AT_COMMIT, PHOTO_THEN_ALBUM);
  await expectBack(COUNTED_AT_COMMIT, [remove("photos", is("id", "eq", "3")), remove("albums", ALPS)]);
  await expectBack(COUNTED_AT_COMMIT, [remove("photos", is("id", "eq", "3")), update("albums", ALPS, { id: "7" })]);
});

test("nor in a count that an undo put back, when that is undone", async () => {
  const { after, undo } = await expectBack(
    `${COUNTED_AT_COMMIT} alter table albums add cover int references photos on delete set null; update albums set cover = id;`,
    [update("albums", ALPS, { title: "Andes" }), remove("photos", ALPS)],
  );
  await perform(undoWork(undo.id));
  expect(await snapshot(db)).toEqual(after);
});

test("where the run was in batches, the deferred trigger fires between the undo's statements too", async () => {
  await expectBack(COUNTED_AT_COMMIT, PHOTO_THEN_ALBUM, { runIn: 1 });
  await expectBack(COUNTED_AT_COMMIT, PHOTO_THEN_ALBUM, { runIn: 1, undoIn: 1 });
});

test("where it was not, the undo cannot be in batches", async () => {
  const { run } = await ran(COUNTED_AT_COMMIT, PHOTO_THEN_ALBUM);
  await expect(perform(undoWork(run.id), 1)).rejects.toThrow("the trigger tally writes at each commit");
});

const SHELVED = `create table shelves (id int primary key); insert into shelves values (1), (2); ${COUNTED}
  alter table albums add foreign key (id) references shelves on update cascade;`;

test("a count is put back in a row that only followed its parent's key", async () => {
  await expectBack(SHELVED, update("shelves", ALPS, { id: "7" }));
  const twice = `${SHELVED.replace(COUNTED, () => COUNTED_AT_COMMIT)} alter table shelves add albums int default 1;
    ${trigger("shelve", "after update of id", "albums", "update shelves set albums = albums + 1 where id = new.id; return null", "initially deferred for each row")}`;
  const { after, undo } = await expectBack(twice, update("shelves", ALPS, { id: "7" }));
  await perform(undoWork(undo.id));
  expect(await snapshot(db)).toEqual(after);
});

test("such a count is left alone if it has changed since", async () => {
  const { run } = await ran(SHELVED, update("shelves", ALPS, { id: "7" }));
  await db.admin("update albums set photos = 50 where id = 7");
  await perform(undoWork(run.id));
  expect(Number((await db.admin("select photos from albums where id = 1"))[0][0])).toBeGreaterThanOrEqual(50);
});

test("a table is named when a trigger wrote it beside a cascade that wrote less than it might have", async () => {
  const { run } = await ran(
    `${COUNTED} alter table albums add cover int references photos on delete set null;
    alter table photos add copied_from int references albums on delete cascade;
    insert into albums values (3, 'Cove', 0, null); update albums set cover = 1 where id = 2;
    update photos set copied_from = 3 where id = 1;`,
    remove("albums", is("id", "eq", "3")),
  );
  expect(run.otherWrites.map(({ table }) => table.name)).toEqual(["albums"]);
});

test("a row that one batch updated and a later one deleted comes back as it was before both", async () => {
  await expectBack(
    `${COUNTED.replace(COUNT, "return null")} alter table photos add copied_from int references albums on delete set null;
    update photos set copied_from = 1 where id = 3;`,
    remove("albums", "all-rows"),
    { runIn: 1 },
  );
});

test("a row that a cascade reached under the key which an earlier batch gave it is not mistaken for another", async () => {
  await expectBack(
    `create table notes (id int primary key, answers int references notes on update set null);
    insert into notes values (1, null), (2, 3), (3, 2);`,
    update("notes", "all-rows", { id: { formula: "id - 1" } }),
    { runIn: 1 },
  );
});

test("keys that were shifted onto each other go back in one batch", async () => {
  for (const timing of ["", "deferrable"]) {
    const seats = `create table seats (id int primary key ${timing}, name text); insert into seats values (1, 'a'), (2, 'b'), (3, 'c');`;
    await expectBack(seats, update("seats", "all-rows", { id: { formula: "id - 1" } }), { undoIn: 1 });
  }
});

test("a delete is not batched where a later batch's row would meanwhile be given a default that points nowhere", async () => {
  const setup = `create table notes (id int primary key, answers int default 9 references notes on delete set default);
    insert into notes values (1, null), (2, null), (3, 2);`;
  await expect(ran(setup, remove("notes", "all-rows"), 1)).rejects.toThrow("It cannot run in batches");
  expect(await db.admin("select count(*) from notes")).toEqual([["3"]]);
});

const makes = (parent: string, insert: string) =>
  trigger(`fill_${parent}`, "after insert", parent, `insert into ${insert}; return null`);

test("a row that a trigger made is removed along with those that were made under it", async () => {
  await expectBack(
    `${ALBUMS} create table captions (photo int primary key references photos);
    ${makes("albums", "photos values (99, new.id)")} ${makes("photos", "captions select 99 where new.id = 99")}`,
    remove("albums", ALPS),
  );
});

test("a row that a trigger made under the same key has its old values before others point at it", async () => {
  await expectBack(
    `${ALBUMS} create table covers (album int primary key references albums on delete cascade, code int unique);
    create table prints (id int primary key, cover int references covers (code) on delete set null);
    insert into covers values (1, 40); insert into prints values (1, 40); ${makes("albums", "covers values (new.id)")}`,
    remove("albums", ALPS),
  );
});

test("an undo is undone in batches though removing the children moves their parents' counts", async () => {
  const { after, undo } = await expectBack(COUNTED, remove("albums", "all-rows"));
  await perform(undoWork(undo.id), 1);
  expect(await snapshot(db)).toEqual(after);
});

test("a row is not left to one parent's cascade while it blocks the delete of another", async () => {
  const { after, undo } = await expectBack(
    `${COUNTED.replace(COUNT, "return null")} alter table photos add copied_from int references albums on delete restrict;
    update photos set copied_from = 1 where id = 3;`,
    remove("albums", "all-rows", { dependents: "delete" }),
  );
  await perform(undoWork(undo.id));
  expect(await snapshot(db)).toEqual(after);
});

test("a row that one step stamps through a cascade, and the next deletes, fits the fingerprint", async () => {
  const db = await createTestDatabase(`create table kits (id int primary key); insert into kits values (1);
    create table tools (id int primary key, kit int references kits on delete set null, seen timestamptz); insert into tools values (1, 1);
    ${trigger("see", "before update", "tools", "new.seen := clock_timestamp(); return new")}`);
  const work = planWork([remove("kits", "all-rows"), remove("tools", "all-rows")]);
  const { fingerprint } = await preview(db.caller, work);
  expect(await runNow(db.caller, { work, reason: "test", options: { guard: { fingerprint } } })).toMatchObject({
    changed: 2,
  });
});
