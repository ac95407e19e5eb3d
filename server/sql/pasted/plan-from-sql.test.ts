import { expect, test } from "vitest";
import { currentCatalog } from "../../catalog/load";
import { transaction } from "../../db/transaction";
import { trusted } from "../../kernel/fragment";
import { runNow } from "../../runs/execute/run-now";
import { createTestDatabase } from "../../testing/database";
import { planFromSql } from "./plan-from-sql";

const ROWS = `
  DELETE FROM items; DELETE FROM teams; DELETE FROM other.items;
  INSERT INTO teams VALUES (1, 'red', 100), (2, 'blue', NULL), (3, 'empty', 5);
  INSERT INTO other.items VALUES (1, 'far');
  INSERT INTO items VALUES
    (1, 1, 'Fig', 1, 0.1, 1.50, true, 'ab', 'Ada', '2020-01-01', '{a,b}', '{"a": {"b": 1}}', (1, NULL)),
    (2, 1, 'F_x', 2, 0.5, 2.00, false, 'abc', 'ADA', '2021-06-01', '[0:1]={c,d}', '{}', (NULL, NULL)),
    (3, 2, 'fog', 0, 16777216, 0, NULL, 'b', 'Bo', '2999-01-01', '{}', '{"c": null}', (1, 2)),
    (4, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);`;

const { database, caller, admin } = await createTestDatabase(`
  CREATE EXTENSION citext;
  CREATE TYPE pair AS (x integer, y integer);
  CREATE TABLE teams (id integer PRIMARY KEY, name text NOT NULL, budget numeric);
  CREATE TABLE items (id integer PRIMARY KEY, team_id integer REFERENCES teams, name varchar(10), qty integer DEFAULT 7,
    weight real, price numeric(6, 2), live boolean, code char(3), who citext, day date, tags text[], doc jsonb, spot pair);
  CREATE TABLE parts (id integer PRIMARY KEY) PARTITION BY RANGE (id);
  CREATE SCHEMA other;
  CREATE TABLE other.items (id integer PRIMARY KEY, name text);
  CREATE FUNCTION initcap(varchar) RETURNS text LANGUAGE sql AS $$SELECT 'own'$$;
  ${ROWS}`);
const catalog = await currentCatalog(database);

const EVERYTHING = `SELECT i::text FROM items i UNION ALL SELECT t::text FROM teams t UNION ALL SELECT o::text FROM other.items o ORDER BY 1`;

const lines = (text: string): string[] => text.trim().split(/\s*\n\s*/);

const CONDITIONS = lines(String.raw`
  qty <> 1
  qty not in (1, 5) or name is null
  qty not in (1, null)
  not (qty = 1)
  not live or qty is distinct from 2 and live is not true
  1 < qty and qty between 0 and 2
  qty < 1.5
  qty < 99999999999
  weight = 0.1 or weight = 16777217
  weight = '0.1' or price = 2
  name like 'F_%' and name not like '%g%'
  name like 'F\_%' or name ilike '%OG'
  code = 'ab ' or code like '%c'
  code like '%b'
  who = 'ada' and who like 'a%'
  who = 'ada'::text
  name = 'Figs'::varchar(3)
  day > 'today' or day = date '2020-01-01'
  day < current_date - interval '1 day'
  spot is null
  spot is not null
  qty <> id or team_id < id
  qty <> 0 and 2 / qty = 1
  public.items.id = 1
  1 = 1`).map((condition) => `update items set name = 'hit' where ${condition}`);

const STATEMENTS = lines(`
  update items set qty = 1.5, price = 1.005, weight = 0.1, name = 12, who = true, code = 'x' where id < 3
  update items set qty = default, name = null, day = '2020-02-02'::timestamp, live = 'yes' where true
  update items set qty = id, id = qty + 10 where qty > 0 returning *, qty + 1
  update items set (qty, name) = (default, 'row'), (price) = row(qty) where id = 1
  update teams set (budget, name) = (select sum(price), count(*) from items where team_id = teams.id) where true
  update items i set (name, qty) = (select name, budget from teams where id = i.team_id order by id limit 1) where id > 1
  update items set tags[2] = 'x', tags[5] = name where true
  update items set tags[-1] = 'x' where true
  update items set doc['a']['c'] = '2', doc['d'] = to_jsonb(qty) where true
  update items set spot = row(qty, 2)::pair, tags = array[name] where id <> 2
  update items i set price = budget / 10 from teams t where t.id = team_id and qty > 0
  update items set name = t.name from teams t where t.id = items.team_id and budget is null
  update items set qty = 9 from teams where teams.id = team_id and teams.name = 'red' and live
  update teams set budget = 0 from items where team_id = teams.id
  update teams set budget = team_id from items where team_id = teams.id
  update teams set budget = 0 from (select where false) nothing where true
  update items i set qty = v.qty from (values (1, 40), (3, 50)) v (id, qty) where v.id = i.id
  update items set qty = n from unnest(array[2, 3]) n where id = n
  update teams set budget = qty from (select distinct on (id) t.id, qty from teams t join items i on team_id = t.id order by id, qty desc) top where top.id = teams.id
  with changed as (select 1 as k1), chunks as (select 2 as a1) update items old set qty = a1 from changed new, chunks where old.id = k1
  update items set name = case id when 1 then 'one' else name end, day = coalesce(day, '2000-01-01'), doc = doc - 'a' || '{"z": 1}' where id = any('{1,4}')
  update items a set qty = b.qty from items b where b.id = a.id + 1
  update other.items set name = p.name from public.items p where p.id = items.id
  with items as (select 2 as id) update items set qty = 0 where id in (select id from items)
  with totals as (select team_id, sum(qty) total from items group by 1) update teams set budget = total from totals where team_id = id
  with recursive n(i) as (select 1 union all select i + 2 from n where i < 3) delete from items using n where id = i
  with ranked as (select id, row_number() over (partition by team_id order by id) r from items) delete from items where id in (select id from ranked where r > 1)
  delete from only items a using items b where a.ctid > b.ctid and a.team_id = b.team_id
  delete from items using teams t left join items j on j.team_id = t.id where j.id is null and items.id = t.id
  delete from items where team_id = 2; /* ; */ delete from teams where not exists (select * from items where team_id = teams.id);`);

test.each([...CONDITIONS, ...STATEMENTS])("changes what PostgreSQL would: %s", async (text) => {
  await admin(ROWS);
  const expected = await transaction(database, { rollBack: true }, async (tx) => {
    await tx.client.query(text);
    return tx.rows(trusted(EVERYTHING));
  });
  await runNow(caller, { work: { kind: "plan", plan: await planFromSql(text, catalog) }, reason: "test" });
  expect(await admin(EVERYTHING)).toEqual(expected);
});

test("gives builder rows for simple conditions and constants, and formulas for the rest", async () => {
  const text = `UPDATE Items AS i SET qty = 3, name = upper(name), price = qty, day = NULL
    WHERE i.name LIKE 'F%' AND qty <> 2 AND (id IN (1, 2) OR live) AND price * 2 > 1;
    DELETE FROM other.items WHERE true`;
  expect((await planFromSql(text, catalog)).steps).toEqual([
    {
      action: "update",
      table: "items",
      as: "i",
      where: {
        all: [
          { column: "name", op: "starts-with", value: "F" },
          { column: "qty", op: "ne", value: "2" },
          { column: "qty", op: "is-not-null" },
          {
            any: [
              { column: "id", op: "in", value: ["1", "2"] },
              { column: "live", op: "eq", value: "true" },
            ],
          },
          { formula: "(price * 2) > 1" },
        ],
      },
      set: [
        { column: "qty", value: "3" },
        { column: "name", value: { formula: "upper(name)" } },
        { column: "price", value: { column: "qty" } },
        { column: "day", value: null },
      ],
    },
    { action: "delete", schema: "other", table: "items", where: "all-rows" },
  ]);
});

test.each([
  ["update items set qty = 1", /no WHERE/],
  ["delete from items using teams", /no WHERE/],
  ["/* a /* nested */ note */ truncate items", /TRUNCATE is not allowed/],
  ["begin", /one transaction/],
  ["update items set qty = 1 wher true", /Syntax error at or near "wher"/],
  ["update items set name = ‘a b’ where true", /curly quotes/],
  ['update items set name = "x" where true', /single quotes/],
  ["update items set items.qty = 1 where true", /without its table's name/],
  ["update items set qty = 1, qty = 2 where true", /set twice/],
  ["update items set (qty, id) = (select 1) where true", /numbers of columns/],
  ["update items set (qty, id) = (select random(), 1) where true", /chance/],
  ["update items set spot.x = 1 where true", /part of spot/],
  ["update items set tags[1:2] = '{}' where true", /part of tags/],
  ["update items set name = initcap(name) where true", /its own function named initcap/],
  ["update items i set qty = 1 where items.id = 1", /goes by the name "items"/],
  ["delete from items using teams where id = team_id", /"id" is ambiguous/],
  ["delete from items using items where items.id = 1", /two tables/],
  ["delete from only parts where true", /ONLY/],
  ["delete from items where current of c", /cursor/],
  ["delete from items where true returning pg_sleep(1)", /pg_sleep/],
  ["with d as (delete from teams returning id) delete from items where true", /may only read/],
  ["delete from setwise.runs where true", /no table "runs"/],
])("refuses, with its line: %s", async (statement, reason) => {
  const text = `\uFEFF-- ${"é😀".repeat(40)}\r\ndelete from items where name = 'ü';\r\n-- next\r\n${statement};\r\ndelete from teams where false`;
  const message = await planFromSql(text, catalog).then(String, (error: Error) => error.message);
  expect(message).toMatch(/^Line 4: /);
  expect(message).toMatch(reason);
});

test("refuses text with no statement", async () => {
  await expect(planFromSql("-- nothing\n;", catalog)).rejects.toThrow("no UPDATE or DELETE");
});
