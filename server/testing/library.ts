/** A small schema with every kind of foreign key: cascading, nulling, blocking, composite, self-referencing, cyclic. */
export const LIBRARY = `
  CREATE TYPE format AS ENUM ('paper', 'audio', 'large print');
  CREATE TABLE branches (
    code text PRIMARY KEY, name text NOT NULL UNIQUE, budget numeric(8,2), titles integer, head_id integer,
    sign text GENERATED ALWAYS AS (upper(name)) STORED);
  CREATE TABLE staff (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name text NOT NULL,
    branch text REFERENCES branches ON DELETE CASCADE ON UPDATE CASCADE, mentor_id integer REFERENCES staff ON DELETE CASCADE);
  ALTER TABLE branches ADD FOREIGN KEY (head_id) REFERENCES staff;
  CREATE TABLE shelves (
    branch text REFERENCES branches ON DELETE CASCADE ON UPDATE CASCADE, number integer, topic text, PRIMARY KEY (branch, number));
  CREATE TABLE books (
    id bigint PRIMARY KEY, title text NOT NULL, price numeric(6,2) CHECK (price >= 0), copies integer NOT NULL DEFAULT 1,
    format format, tags text[], details jsonb, added date, lent boolean, branch text, shelf integer,
    chosen_by integer REFERENCES staff ON DELETE SET NULL, checked_by integer REFERENCES staff ON DELETE SET NULL,
    FOREIGN KEY (branch, shelf) REFERENCES shelves ON DELETE CASCADE ON UPDATE CASCADE);
  CREATE INDEX ON books (chosen_by);
  CREATE TABLE loans (id serial PRIMARY KEY, book_id bigint NOT NULL REFERENCES books ON DELETE RESTRICT, days integer, fee numeric);
  CREATE TABLE stamps (loan_id integer REFERENCES loans ON DELETE CASCADE, note text);

  INSERT INTO branches (code, name, budget) VALUES ('n', 'North', 500), ('s', 'South', 20.5), ('e', 'East', NULL);
  INSERT INTO staff (name, branch, mentor_id) VALUES ('Ines', 'n', NULL), ('Omar', 'n', 1), ('Pia', 's', 2), ('Quin', 's', NULL), ('Rae', NULL, NULL);
  UPDATE branches SET head_id = 4 WHERE code = 's';
  INSERT INTO shelves VALUES ('n', 1, 'maps'), ('n', 2, 'poems'), ('s', 1, 'maps'), ('e', 7, NULL);
  INSERT INTO books VALUES
    (9007199254740993, 'Tides', 12.50, 2, 'paper', '{sea,old}', '{"pages": 310, "by": {"name": "Uma"}}', '2020-01-31', true, 'n', 1, 1, 3),
    (9007199254740992, ' tides ', 8, 1, 'audio', '{}', '{"pages": 90}', '2024-02-29', false, 'n', 2, 2, 2),
    (3, 'Dunes 100%', NULL, 5, NULL, NULL, NULL, NULL, NULL, 's', 1, 3, NULL),
    (4, 'Tides', 30, 1, 'large print', '{seaside}', 'null', '2021-06-01', true, 's', 1, 4, 1),
    (5, 'a_b', 0, 0, 'paper', '{old,NULL}', '{"pages": "many"}', '2019-12-31', false, NULL, NULL, NULL, 5);
  INSERT INTO loans (book_id, days, fee) VALUES (4, 14, 1.5), (4, 3, NULL), (3, 30, 2.25);
  INSERT INTO stamps VALUES (1, 'late'), (1, 'wet'), (3, 'late');`;

export const is = (column: string, op: string, value?: unknown, more: object = {}): object => ({
  column,
  op,
  value,
  ...more,
});

export function update(table: string, where: unknown, set: object | object[], more: object = {}): object {
  const setters = Array.isArray(set) ? set : Object.entries(set).map(([column, value]) => ({ column, value }));
  return { action: "update", table, where, set: setters, ...more };
}

export const remove = (table: string, where: unknown, more: object = {}): object => ({
  action: "delete",
  table,
  where,
  ...more,
});
