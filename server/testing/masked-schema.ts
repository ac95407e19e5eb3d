// `name` is what would be chosen to stand beside a foreign key, were it not masked.
export const MASKED_SCHEMA = `
  CREATE TABLE teams (id int PRIMARY KEY, note text);
  CREATE TABLE people (
    id int PRIMARY KEY, name text UNIQUE DEFAULT 'quokka-default', note text, age int NOT NULL DEFAULT 1 CHECK (age > 0),
    team_id int REFERENCES teams ON DELETE CASCADE, shout text GENERATED ALWAYS AS (upper(name)) STORED);
  CREATE TABLE visits (id int PRIMARY KEY, person_id int REFERENCES people ON DELETE CASCADE, note text);
  CREATE TABLE badges (id int PRIMARY KEY, holder text REFERENCES people (name) ON UPDATE CASCADE ON DELETE CASCADE, note text);
  CREATE TABLE cards (id int PRIMARY KEY, pan text, note text) PARTITION BY RANGE (id);
  CREATE TABLE cards_low PARTITION OF cards FOR VALUES FROM (0) TO (100) PARTITION BY RANGE (id);
  CREATE TABLE cards_lowest PARTITION OF cards_low FOR VALUES FROM (0) TO (100);
  CREATE TABLE staff (id int PRIMARY KEY, pin text);
  CREATE TABLE managers (note text, PRIMARY KEY (id)) INHERITS (staff);
  CREATE TABLE things (id int PRIMARY KEY, pin text);
  CREATE TABLE safes (PRIMARY KEY (id)) INHERITS (things);
  INSERT INTO teams SELECT generate_series(1, 20);
  INSERT INTO people (id, name, team_id) SELECT n, 'quokka-' || n, n FROM generate_series(1, 20) n;
  INSERT INTO visits SELECT n, n FROM generate_series(1, 20) n;
  INSERT INTO badges SELECT n, 'quokka-' || n FROM generate_series(1, 20) n;
  INSERT INTO cards VALUES (1, 'quokka-card');
  INSERT INTO managers VALUES (1, 'quokka-pin');
  INSERT INTO safes VALUES (1, 'quokka-safe');
  CREATE VIEW roster AS SELECT id, name AS who FROM people;
  CREATE VIEW roster_again AS SELECT * FROM roster;
  CREATE MATERIALIZED VIEW roster_kept AS SELECT * FROM roster;
  CREATE VIEW low_cards AS SELECT * FROM cards_lowest;
  CREATE FUNCTION object() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'Not %', (SELECT name FROM people WHERE id = 20); END $$;
  CREATE TRIGGER object BEFORE UPDATE ON visits FOR EACH ROW WHEN (NEW.note = 'object') EXECUTE FUNCTION object();
  ANALYZE;`;
