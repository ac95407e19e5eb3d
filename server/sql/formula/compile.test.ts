import { describe, expect, test } from "vitest";
import { currentCatalog } from "../../catalog/load";
import { findTable } from "../../catalog/lookup";
import { isRefusal, type Problem } from "../../kernel/refusal";
import { createTestDatabase } from "../../testing/database";
import { compileFormula, compileFromList, compileWith, type FormulaScope, loadParser } from "./compile";

const { database, admin } = await createTestDatabase(`
  CREATE TYPE mood AS ENUM ('glad', 'sad');
  CREATE TYPE place AS (city text, width integer);
  CREATE TABLE t (id integer PRIMARY KEY, n integer, s text, yes boolean, at timestamptz, m mood, p place, "Odd ""one""" text);
  INSERT INTO t VALUES (1, 2, 'a\\b', false, '2020-03-01 12:00Z', 'sad', ('Oslo', 3), 'x'), (2, -3, NULL, true, NULL, NULL, NULL, NULL);
  CREATE TABLE people (id integer PRIMARY KEY, name text, secret text);
  CREATE TABLE vault (id integer PRIMARY KEY);
  CREATE FUNCTION twice(integer) RETURNS integer IMMUTABLE LANGUAGE sql AS 'SELECT $1 * 2';
  CREATE FUNCTION spread(integer) RETURNS SETOF integer LANGUAGE sql AS 'SELECT $1';
  CREATE FUNCTION unlisted(t) RETURNS integer LANGUAGE sql AS 'SELECT 1';
  CREATE FUNCTION reverse(varchar) RETURNS text LANGUAGE sql AS $$SELECT 'impostor'$$;`);
await admin(`
  INSERT INTO setwise.allowed_functions VALUES ('public', 'twice'), ('public', 'spread');
  INSERT INTO setwise.table_rules (schema, "table", table_oid, access, columns) VALUES
    ('public', 'vault', 'vault'::regclass::oid, 'hidden', '[]'),
    ('public', 'people', 'people'::regclass::oid, 'changeable', '[{"name": "secret", "number": 3, "masked": true}]')`);
await loadParser();
const catalog = await currentCatalog(database);

function scope(name = "t"): FormulaScope {
  return { catalog, tables: [findTable(catalog, { schema: "public", name })], ctes: [], path: ["here"] };
}

function problemOf(compile: () => unknown): Problem | undefined {
  try {
    compile();
  } catch (error) {
    if (isRefusal(error)) return error.problem;
    throw error;
  }
}

const lines = (text: string): string[] => text.trim().split(/\s*\n\s*/);

describe("a formula that is allowed", () => {
  test.each(
    lines(String.raw`
      (yes and n > 0) = any(array[false])
      (not yes) = (n is null) is not true
      -(-n) + (-2) ^ 2 - (n - 1) / (n * 1.5)
      s || 'it''s \' || E'\r\n' || $$;--$$ /* ; */ -- the end
      (array[1, 2])[n] + (case when yes then array[7] end)[1]
      at at time zone ('Asia/' || 'Tokyo')
      bit '101' || B'1'
      char 'abc' || 'abcdef'::varchar(3) || n::pg_catalog.text
      interval '1-2' year to month + interval '90' minute
      extract(dow from at) + position('b' in s) + length(trim(leading 'a' from s))
      s similar to 'a!\b' escape '!' or s not ilike all(array['%x'])
      yes not between symmetric (yes and false) and true
      m = 'sad'::mood and (p).width = 3 and (t.p).city collate "C" < 'P'
      "Odd ""one""" || ('abc'::text).upper || public.t.s
      twice(n) + public.twice(1) + (select max(x) from spread(n) x)
      (select string_agg(distinct s, ',' order by s desc) filter (where id > 0) from t other)
      (select sum(n) over "W w" from t window "W w" as (order by id rows 1 preceding) order by id desc limit 1)
      array(select yes is null from t order by 1 fetch first 1 row with ties)
      (with recursive "R r"(i) as (select 1 union all select i + 1 from "R r" where i < t.n) select max(i) from "R r")
      (select sum(i * v) from unnest(array[5, 6]) with ordinality u(v, i))
      (select "B" from jsonb_to_recordset('[{"B": 1}]') as r("B" int))
      (select count(*) from t a join t b using (id) left join (select 1 as id) c using (id) where id > 1)
      (select count from (select count(*) from people) c) + (select c.count from (select count(*) from t) c)
      (with vault as (select 4 as id) select id from vault)
      to_jsonb(t) ->> 'n'`),
  )("means what it meant: %s", async (text) => {
    const values = (expression: string): Promise<unknown> => admin(`SELECT (${expression}\n)::text FROM t ORDER BY id`);
    expect(await values(compileFormula(text, scope()).sql.text)).toEqual(await values(text));
  });

  test("does not reach a function of the database by way of a built-in's name", async () => {
    const { sql } = compileFormula("reverse('ab'::varchar)", scope());
    expect(await admin(`SELECT ${sql.text}, reverse('ab'::varchar)`)).toEqual([["ba", "impostor"]]);
  });

  test.each([
    ["n + 1", "constant"],
    ["age(at, at) > '1 day' and s = 'nowhere'", "constant"],
    ["now()", "clock"],
    ["current_date - 1", "clock"],
    ["at < 'Today 10:00'", "clock"],
    ["age(at)", "clock"],
    ["now() + random() * interval '1 day'", "volatile"],
    ["(select gen_random_uuid())", "volatile"],
    ["(select max(x) from spread(n) x)", "volatile"],
  ])("%s is %s", (text, steadiness) => {
    expect(compileFormula(text, scope()).steadiness).toBe(steadiness);
  });
});

describe("a formula is refused", () => {
  const REFUSED = {
    "syntax-error": `1; delete from t
      1), s = ('x'
      1 where true
      1 order by 1
      true union select
      n as m`,
    "function-not-allowed": `pg_sleep(1)
      nextval('s')
      pg_catalog.current_setting('role')
      table_to_xml('vault', true, true, '')
      (1::float8).pg_sleep
      ('vault'::text).regclass
      (select x.pg_sleep from unnest(array[1::float8]) x)
      t.unlisted
      (t).unlisted
      unlisted(t)
      (select 1 from pg_ls_dir('.'))
      (select sum(n) over (order by pg_sleep(1)::text) from t)
      (select 1 limit length(version()))
      ('a'::varchar).reverse`,
    "formula-not-allowed": `sum(n)
      row_number() over ()
      unnest(array[1])
      spread(n)
      n = $1
      (select n from t for update)
      (select 1 into x)
      (with gone as (delete from t returning id) select 1)
      (select 1 from t tablesample system (1))`,
    "type-not-allowed": `'vault'::regclass
      null::vault
      (select 1 from jsonb_to_record('{}') as r(a regrole))`,
    "operator-not-allowed": `n operator(public.+) 1
      n <<<>>> any(select 1)`,
    "unknown-table": `(select 1 from vault)
      (select 1 from setwise.runs)
      (select 1 from pg_roles)
      (select 1 from information_schema.tables)
      (with vault as (select * from vault) select 1)
      (with a as (select * from vault), vault as (select 1) select 1)
      (with vault as (select 1) select 1 from public.vault)
      (select 1 from (with vault as (select 1) select 1) a, vault)`,
    "formula-too-complex": `1${" + 1".repeat(400)}`,
  };

  test.each(Object.entries(REFUSED))("with %s", (code, texts) => {
    const codes = lines(texts).map((text) => [text, problemOf(() => compileFormula(text, scope()))?.code]);
    expect(codes).toEqual(lines(texts).map((text) => [text, code]));
  });

  test("at the place of its fault, counted as the editor counts", () => {
    for (const [text, word] of [
      ["'é😀' || pg_sleep(1)", "pg_sleep"],
      ["'é😀' || from", "from"],
      ["'é😀' in (select 1 from vault)", "vault"],
    ] as const) {
      expect(problemOf(() => compileFormula(text, scope()))).toMatchObject({
        path: ["here"],
        position: text.indexOf(word),
      });
    }
  });
});

describe("a masked column", () => {
  test.each([
    ...lines(`secret
      p.secret
      public.people.secret
      people::text
      (people).secret
      to_json(people.*)
      people.to_json
      (select secret from t)
      (select (select people) from t)`).map((text) => ["people", text]),
    ...lines(`(select secret from people)
      (select x::text from people x)
      (select x::text from (select * from people) x)
      (select x::text from (table people) x)
      (select row(x.*)::text from people x)
      (select c from people x(a, b, c))
      (select j::text from (people cross join t) j)
      (select j.secret from (people cross join t) j)
      (select d from (people cross join t) j(a, b, d))
      (select x.concat from t join people x using (id))
      (select 1 from people natural join (select 'guess' as secret) g)
      (select 1 from people join (select 'guess' as secret) g using (secret))
      (select id from people order by secret limit 1)
      (select count(*) as secret from people group by secret)
      (select (select secret from (select 1) z) from people)
      (select (select v from (select 1 as secret) a, (select secret as v) b) from people)
      (select v from people, lower(secret) v)
      exists (select * from people except select 1, 'a', 'guess')
      exists (select * from people group by 1, 2, 3)`).map((text) => ["t", text]),
  ])("is out of reach from %s by %s", (table, text) => {
    expect(problemOf(() => compileFormula(text, scope(table)))?.code).toBe("masked-column");
  });

  test("is out of reach of FROM lists and WITH queries", () => {
    expect(problemOf(() => compileFromList("people x(a, b, c)", scope()))?.code).toBe("masked-column");
    expect(problemOf(() => compileWith("x as (select * from people)", scope()))?.code).toBe("masked-column");
    expect(compileFromList("people a join t b on true", scope()).tables.map(({ name }) => name)).toEqual([
      "people",
      "t",
    ]);
  });

  test.each(
    lines(`upper(name) || people.name
      (select count(*) from people x where x.name = people.name)
      exists (select * from people x where x.id > people.id)
      (select secret from (select 1 as secret) s)
      (select to_json(t) from t limit 1)
      (select max(g) from generate_series(1, id) g)`),
  )("does not stand in the way of %s", (text) => {
    expect(problemOf(() => compileFormula(text, scope("people")))).toBeUndefined();
  });
});
