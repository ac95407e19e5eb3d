import { expect, test } from "vitest";
import { runNow } from "../../runs/execute/run-now";
import { preview } from "../../runs/preview";
import { createTestDatabase } from "../../testing/database";
import { importing } from "../../testing/importing";
import { exported } from "../../testing/journal";
import { is, remove, update } from "../../testing/library";
import { trigger } from "../../testing/triggers";
import { planWork, snapshot, undoWork } from "../../testing/twins";
import { differencesIn } from "../footprint";

async function after(setup, steps, options) {
  const db = await createTestDatabase(setup);
  const start = await snapshot(db);
  const { id } = await runNow(db.caller, { work: planWork(steps), reason: "test", options });
  const undo = async (more, batching) => {
    const work = undoWork(id, more);
    const { fingerprint } = await preview(db.caller, work);
    return runNow(db.caller, { work, reason: "test", options: { guard: { fingerprint }, batching } });
  };
  return { db, id, start, undo };
}

async function expectBack(setup, steps, options) {
  const { db, start, undo } = await after(setup, steps, options);
  const undone = await undo({}, options?.batching);
  expect(await snapshot(db)).toEqual(start);
  return { db, undone };
}

const CHOIRS = `create table choirs (id int primary key, name text, singers int not null default 0);
  create table singers (id int primary key, choir int references choirs on delete cascade, voice text);
  ${trigger("count_in", "after insert or update of choir", "singers", "update choirs set singers = singers + 1 where id = new.choir; return null")}
  ${trigger("count_out", "after delete or update of choir", "singers", "update choirs set singers = singers - 1 where id = old.choir; return null")}
  insert into choirs values (1, 'Lark'), (2, 'Wren'); insert into singers values (1, 1), (2, 1), (3, 2);`;
const LARK = remove("choirs", is("id", "eq", "1"));

test("a counter does not count twice, whether its rows come back, are pointed back, or come in batches", async () => {
  const { db, undone } = await expectBack(CHOIRS, LARK);
  expect(undone).toMatchObject({ changed: 3 });
  await runNow(db.caller, { work: undoWork(undone.id), reason: "test" });
  expect(await db.admin("select count(*) from singers")).toEqual([["1"]]);
  await expectBack(CHOIRS.replace("on delete cascade", "on delete set null"), LARK);
  await expectBack(CHOIRS, remove("choirs", "all-rows"), { batching: { size: 1 } });
  await expectBack(CHOIRS, [remove("singers", is("id", "eq", "1")), LARK]);
});

test("the counter of a parent that stayed is left to its trigger, and named", async () => {
  const { undone } = await expectBack(CHOIRS, remove("singers", is("id", "eq", "1")));
  expect(undone.otherWrites).toMatchObject([{ table: { name: "choirs" }, updated: 1 }]);
});

test("a count of children in the same table is right again, also after batches", async () => {
  const tree = `create table parts (id int primary key, whole int, pieces int not null default 0);
    ${trigger("tally", "after insert or delete or update of whole", "parts", "update parts set pieces = pieces - 1 where id = old.whole; update parts set pieces = pieces + 1 where id = new.whole; return null")}
    insert into parts values (3, null); insert into parts values (2, null); insert into parts values (1, 3);`;
  await expectBack(tree, update("parts", "all-rows", { whole: { formula: "case id when 2 then null else 2 end" } }));
  await expectBack(tree, remove("parts", "all-rows"), { batching: { size: 1 } });
});

test("a child that a trigger makes gives way to the journal's, or goes if there was none", async () => {
  const made = (
    table,
    key,
  ) => `${CHOIRS} create table ${table} (${key}, choir int not null unique references choirs on delete cascade, words text);
    ${trigger("found", "after insert", "choirs", `insert into ${table} (choir) values (new.id); return null`)}`;
  await expectBack(
    `${made("mottos", "id serial primary key")} insert into mottos (choir, words) values (1, 'Rise')`,
    LARK,
  );
  await expectBack(`${made("mottos", "id serial primary key")}`, LARK);
  await expectBack(
    `${made("mottos", "id serial")} alter table mottos alter choir drop not null; insert into mottos (choir, words) values (1, 'Rise')`,
    LARK,
  );
  const undeletable = trigger(
    "keep",
    "before delete",
    "mottos",
    "if pg_trigger_depth() = 1 then raise 'no'; end if; return old",
  );
  await expectBack(
    `${made("mottos", "primary key (choir)")} insert into mottos values (1, 'Rise'); ${undeletable}`,
    LARK,
  );
});

test("an old row that a trigger points at a restored one is not removed", async () => {
  const { db, undo } = await after(
    `${CHOIRS} create table halls (id int primary key, choir int references choirs on delete cascade); insert into halls values (1, null);
    ${trigger("adopt", "after insert", "choirs", "update halls set choir = new.id where choir is null; insert into halls values (2, null); return null")}`,
    LARK,
  );
  expect((await undo()).otherWrites).toContainEqual(
    expect.objectContaining({ table: { schema: "public", name: "halls" } }),
  );
  expect(await db.admin("select id, choir from halls order by id")).toEqual([
    ["1", "1"],
    ["2", null],
  ]);
});

const TICKETS = `create table tickets (code text primary key, sold date, seat int, touched timestamptz);
  create table scans (ticket text references tickets on delete cascade, at date);
  insert into tickets values ('T-7', '2019-05-05', 4, '2019-05-05'), ('T-8', '2019-06-06', 5, '2019-06-06'); insert into scans values ('T-7', '2019-07-07');
  create sequence codes; grant all on codes to public;
  ${trigger("issue", "before insert", "tickets", "new.code := concat('T-', nextval('codes')); new.sold := current_date; return new")}
  ${trigger("scanned", "before insert", "scans", "new.at := current_date; return new")}`;
const ALL_TICKETS = remove("tickets", "all-rows");

test("numbers and dates that insert triggers assign are written back, in the key and in a table with none", async () => {
  await expectBack(TICKETS, ALL_TICKETS);
});

test("a column that is stamped on every write is no difference, and is named", async () => {
  for (const stamp of ["new.touched := now()", "new.touched := old.touched + interval '1 day'"]) {
    const { db, undo } = await after(
      TICKETS + trigger("touch", "before update", "tickets", `${stamp}; return new`),
      ALL_TICKETS,
    );
    const undone = await undo();
    expect(differencesIn(undone.notices)).toBe(0);
    expect(undone.notices).toContainEqual(
      expect.objectContaining({ code: "stamped", message: expect.stringMatching(/touch on tickets.* touched/) }),
    );
    expect(await db.admin("select code, sold from tickets order by 1")).toEqual([
      ["T-7", "2019-05-05"],
      ["T-8", "2019-06-06"],
    ]);
  }
});

test("so is a time that a trigger notes by updating the row again", async () => {
  const again = "update tickets set touched = now() where code = new.code and pg_trigger_depth() = 1; return null";
  const { undo } = await after(TICKETS + trigger("touch", "after insert or update", "tickets", again), ALL_TICKETS);
  const { notices } = await undo();
  expect([differencesIn(notices), notices.filter(({ code }) => code === "stamped").length]).toEqual([0, 1]);
});

test("what will not come back is refused by name, shown by a rehearsal, and counted if accepted", async () => {
  for (const guard of ["new.sold := old.sold", "if new.sold <> old.sold then raise 'sold is final'; end if"]) {
    const { db, id, undo } = await after(
      TICKETS + trigger("final", "before update", "tickets", `${guard}; return new`),
      ALL_TICKETS,
    );
    const emptied = await snapshot(db);
    await expect(undo()).rejects.toThrow(
      /2 rows would not be as before.* In tickets, sold cannot be put back, because of the triggers .*issue.*final|final.*issue/,
    );
    expect(await snapshot(db)).toEqual(emptied);
    const seen = await preview(db.caller, undoWork(id), { rehearse: true });
    expect(seen.notices[0]).toMatchObject({ level: "blocker", code: "differences" });
    expect(seen.steps[0].differences[0].rows[0]).toMatchObject({
      kind: "altered",
      key: ["T-7"],
      before: ["2019-05-05"],
    });
    expect(differencesIn((await undo({ acceptDifferences: true })).notices)).toBe(2);
    expect(
      await db.admin(
        "select count(*) from tickets join scans on ticket = code where sold = current_date and at = '2019-07-07'",
      ),
    ).toEqual([["1"]]);
  }
});

test("a trigger that holds a value, skips the row, or keeps it out is a difference and no conflict", async () => {
  const seats = "create table seats (id int primary key, price int); insert into seats values (1, 10), (2, 20);";
  for (const body of [
    "new.price := greatest(new.price, old.price); return new",
    "return case when new.price > old.price then new end",
  ]) {
    const { undo } = await after(
      seats + trigger("ratchet", "before update", "seats", body),
      update("seats", "all-rows", { price: "15" }),
    );
    await expect(undo({ onConflict: "skip" })).rejects.toThrow(
      "1 row would not be as before the run. In seats, price cannot be put back, because of the trigger ratchet.",
    );
    const accepted = await undo({ acceptDifferences: true }, { size: 1 });
    expect([differencesIn(accepted.notices), accepted.conflicts]).toEqual([1, 0]);
  }
  const { undo } = await after(
    seats + trigger("full_house", "before insert", "seats", "return null"),
    remove("seats", "all-rows"),
  );
  await expect(undo()).rejects.toThrow("Rows of seats cannot be put back, because of the trigger full_house.");
});

test("a large object that a trigger unlinks is warned of beforehand, and the undo does not pass it off as back", async () => {
  const setup = `create table scores (id int primary key, pages oid);
    ${trigger("shred", "after delete", "scores", "perform lo_unlink(old.pages); return null")}
    set role operator; select lo_from_bytea(7001, 'notes'); reset role; insert into scores values (1, 7001)`;
  const { notices } = await preview((await createTestDatabase(setup)).caller, planWork(remove("scores", "all-rows")));
  expect(notices).toContainEqual(expect.objectContaining({ level: "warning", code: "not-undoable" }));
  await expect((await after(setup, remove("scores", "all-rows"))).undo()).rejects.toThrow(
    "pages cannot be put back, because of the trigger shred",
  );
});

test("rows come back past rules", async () => {
  await expectBack(`${CHOIRS} create rule chime as on insert to singers do also notify singers`, LARK);
  const { undo } = await after(`${CHOIRS} create rule deaf as on insert to singers do instead nothing`, LARK);
  await expect(undo()).rejects.toThrow("Rows of singers cannot be put back");
});

test.each([
  ["on an expression", "create unique index on hymns (lower(title))", "'ALPHA', 9"],
  ["partial", "create unique index on hymns (title) where verses > 0", "'alpha', 9"],
  [
    "on a generated column",
    "alter table hymns add code text generated always as (left(title, 2)) stored unique",
    "'also', 9",
  ],
  ["an exclusion", "alter table hymns add exclude using gist (int4range(verses, verses + 2) with &&)", "'other', 2"],
])("a unique index that is %s makes a conflict which can be skipped", async (_, index, taker) => {
  const hymns = `create table hymns (id int primary key, title text, verses int); ${index}; insert into hymns values (1, 'alpha', 1), (2, 'beta', 5);`;
  for (const step of [
    remove("hymns", "all-rows"),
    update("hymns", "all-rows", { title: { formula: "id::text" }, verses: { formula: "id * 100" } }),
  ]) {
    const { db, undo } = await after(hymns, step);
    await db.admin(`insert into hymns values (3, ${taker})`);
    await expect(undo()).rejects.toThrow("id = 1 would clash");
    expect(await undo({ onConflict: "skip" })).toMatchObject({ changed: 1, conflicts: 1 });
  }
});

test("rows that a NOT VALID constraint would not let back in are warned of, and orphans can be skipped", async () => {
  const setup = `create table choirs (id int primary key); create table singers (id int primary key, choir int, age int);
    insert into choirs values (1); insert into singers values (1, 1, 30), (2, 9, 30), (3, 1, -1);
    alter table singers add constraint belongs foreign key (choir) references choirs on delete cascade not valid, add constraint born check (age > 0) not valid`;
  const db = await createTestDatabase(setup);
  const warnings = async (step) => (await preview(db.caller, planWork(step))).notices.map(({ message }) => message);
  expect(await warnings(remove("singers", is("id", "eq", "1")))).toEqual([]);
  expect(await warnings(update("singers", is("id", "eq", "2"), { choir: "1" }))).toEqual([
    expect.stringMatching(/^1 row of singers .* belongs/),
  ]);
  expect(await warnings(remove("choirs", "all-rows"))).toEqual([expect.stringMatching(/^1 row of singers .* born/)]);
  const { undo } = await after(setup, remove("singers", is("age", "eq", "30")));
  expect(await undo({ onConflict: "skip" })).toMatchObject({ changed: 1, conflicts: 1 });
});

test("rows that came back are not removed over an edit to a column added since", async () => {
  const { db, undo } = await after(CHOIRS, remove("singers", "all-rows"));
  const { id } = await undo();
  await db.admin(`alter table singers add note text, add joined timestamptz default now(), add rank int default 3;
    alter table singers alter rank drop default; update singers set note = 'solo' where id = 2`);
  const again = await runNow(db.caller, { work: undoWork(id, { onConflict: "skip" }), reason: "test" });
  expect(again).toMatchObject({ changed: 2, conflicts: 1 });
  expect(await db.admin("select note from singers")).toEqual([["solo"]]);
});

test("a table of 1,000 columns, with triggers and with a conflict", async () => {
  const columns = Array.from({ length: 999 }, (_, n) => `c${n} smallint default ${n}`).join(", ");
  const setup = `create table survey (id int primary key, ${columns}); insert into survey (id) values (1), (2);`;
  const stamped =
    setup +
    trigger(
      "fill",
      "before insert or update",
      "survey",
      "if tg_op = 'INSERT' or new.c1 = 0 then new.c2 := -1; end if; return new",
    );
  const digest = async (db) => (await db.admin("select md5(string_agg(s::text, '' order by id)) from survey s"))[0][0];
  for (const [schema, step, meanwhile] of [
    [setup, remove("survey", "all-rows"), "insert into survey (id, c7) values (1, 0)"],
    [stamped, remove("survey", "all-rows"), ""],
    [stamped, update("survey", "all-rows", { c1: "0" }), ""],
  ]) {
    const db = await createTestDatabase(schema);
    const start = await digest(db);
    const { id } = await runNow(db.caller, { work: planWork(step), reason: "test" });
    await db.admin(meanwhile);
    const work = undoWork(id, { onConflict: "overwrite" });
    expect((await preview(db.caller, work)).conflicts).toBe(meanwhile ? 1 : 0);
    await runNow(db.caller, { work, reason: "test" });
    expect(await digest(db)).toBe(start);
  }
});

test("an import is journalled as its triggers leave it, and a row that will not go is a difference", async () => {
  const db = await createTestDatabase(`create table songs (id int primary key, title text, slug text, hidden boolean);
    ${trigger("slug_it", "after insert", "songs", "update songs set slug = lower(title) where id = new.id; return null")}
    ${trigger("hide_it", "before delete", "songs", "if old.id = 1 then return old; end if; update songs set hidden = true where id = old.id; return null")}`);
  const { id } = await importing(db.caller, { table: "songs", mode: "insert" }, "id,title\n1,Air\n2,Round\n", (work) =>
    runNow(db.caller, { work, reason: "test" }),
  );
  expect(JSON.parse(await exported(db.caller, id, "json")).changes.map(({ after }) => after.slug)).toEqual([
    "air",
    "round",
  ]);
  await expect(runNow(db.caller, { work: undoWork(id), reason: "test" })).rejects.toThrow(
    "1 row would not be as before the run. Rows of songs cannot be removed, because of the trigger hide_it.",
  );
});
