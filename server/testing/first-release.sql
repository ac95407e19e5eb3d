-- A small database as the first release (commit 06e785c) left it, after three runs. Never edit the rows: they are hashed.
-- The head of its chain: 4:0e2b414ddbf2dcf52db4bd927269e876b61d3592a8a0c4484e16d05753e591a6

CREATE TYPE ripeness AS ENUM ('young', 'mature', 'spoilt');
CREATE TABLE dairies (id integer PRIMARY KEY, telex text, name text NOT NULL, recipe text);
CREATE TABLE cheeses (
  id integer PRIMARY KEY, dairy_id integer NOT NULL REFERENCES dairies ON DELETE CASCADE,
  price numeric(6,2), ripeness ripeness, made timestamptz, notes text[]);
CREATE TABLE wages (id integer PRIMARY KEY, amount integer);

INSERT INTO public.dairies (id, telex, name, recipe) VALUES
	(2, NULL, 'Lower Meadow', 'brine');
INSERT INTO public.cheeses (id, dairy_id, price, ripeness, made, notes) VALUES
	(3, 2, 14.50, 'spoilt', '2024-05-09 18:00:00+00', NULL);
INSERT INTO public.wages (id, amount) VALUES
	(1, 950);
INSERT INTO setwise.migrations (name, applied_at) VALUES
	('0000_tables', '2026-12-24 18:58:09.030719+00'),
	('0001_journal_support', '2026-12-24 18:58:09.030719+00'),
	('pg-boss-24', '2026-12-24 18:58:09.030719+00'),
	('queue-run', '2026-12-24 18:58:09.030719+00'),
	('queue-housekeeping', '2026-12-24 18:58:09.030719+00');
INSERT INTO setwise.runs (id, idempotency_key, kind, status, asked, actor_id, actor_name, via, reason, summary, work, redacted, options, sql, tables, columns, undoes, request_id, total, changed, skipped, conflicts, footprint, other_writes, notices, fingerprint, problem, cursor, holding, attempts, worked_ms, created_at, start_at, started_at, seen_at, ended_at) OVERRIDING SYSTEM VALUE VALUES
	(3, NULL, 'update', 'done', NULL, NULL, 'maren', 'command', 'Raise', 'In wages, for every row: set amount to 950', '{"kind":"plan","plan":{"version":1,"steps":[{"action":"update","table":"wages","where":"all-rows","set":[{"column":"amount","value":"950"}]}]}}', false, '{"guard": {}}', '{"UPDATE public.wages
SET amount = ''950''
WHERE amount IS DISTINCT FROM ''950'';"}', '[{"name": "wages", "schema": "public"}]', '{amount}', NULL, NULL, 1, 1, 0, 0, '[{"rows": 1, "table": {"name": "wages", "schema": "public"}, "action": "update"}]', '[]', '[]', NULL, NULL, NULL, NULL, 1, 42, '2026-12-24 18:58:12.758494+00', NULL, '2026-12-24 18:58:12.81208+00', '2026-12-24 18:58:12.888685+00', '2026-12-24 18:58:12.888685+00'),
	(1, NULL, 'update', 'done', NULL, NULL, 'maren', 'command', 'Spring prices', 'In cheeses, for every row: set price to price * 2, set ripeness to spoilt', '{"kind":"plan","plan":{"version":1,"steps":[{"action":"update","table":"cheeses","where":"all-rows","set":[{"column":"price","value":{"formula":"price * 2"}},{"column":"ripeness","value":"spoilt"}]}]}}', false, '{"guard": {}, "batching": {"size": 2}}', '{"UPDATE public.cheeses
SET price = price * 2,
    ripeness = ''spoilt''
WHERE (price IS DISTINCT FROM ((price * 2)::numeric(6,2))
    OR ripeness IS DISTINCT FROM ''spoilt'');"}', '[{"name": "cheeses", "schema": "public"}]', '{price,ripeness}', NULL, NULL, 3, 3, 0, 0, '[{"rows": 3, "table": {"name": "cheeses", "schema": "public"}, "action": "update"}]', '[]', '[]', '5cf0ab49d368a8a0f02ad75f4678a49b', NULL, '{"size": 2, "step": 1, "sizes": null, "change": 0, "offset": 0}', NULL, 0, 230, '2026-12-24 18:58:09.509743+00', NULL, '2026-12-24 18:58:09.594498+00', '2026-12-24 18:58:10.039418+00', '2026-12-24 18:58:10.039418+00'),
	(2, NULL, 'delete', 'done', NULL, NULL, 'maren', 'command', 'Closed', 'In dairies, where id is 1: delete the rows', '{"kind":"plan","plan":{"version":1,"steps":[{"action":"delete","table":"dairies","where":{"column":"id","op":"eq","value":"1"}}]}}', false, '{"guard": {}}', '{"DELETE FROM public.dairies
WHERE id = ''1'';"}', '[{"name": "dairies", "schema": "public"}]', '{}', NULL, NULL, 1, 1, 0, 0, '[{"rows": 1, "table": {"name": "dairies", "schema": "public"}, "action": "delete"}, {"rows": 2, "table": {"name": "cheeses", "schema": "public"}, "action": "delete"}]', '[]', '[]', NULL, NULL, NULL, NULL, 1, 122, '2026-12-24 18:58:11.297469+00', NULL, '2026-12-24 18:58:11.376967+00', '2026-12-24 18:58:11.556756+00', '2026-12-24 18:58:11.556756+00');
SELECT pg_catalog.setval('setwise.runs_id_seq', 3, true);
INSERT INTO setwise.journal_sections (run_id, section, step, move, statement, schema, "table", table_oid, epoch, action, cause, key, columns, rows) VALUES
	(1, 0, 0, 0, 0, 'public', 'cheeses', 16400, 16531, 'update', 'step', '[{"name": "id", "type": "integer", "family": "number", "number": 1}]', '[{"set": true, "name": "price", "type": "numeric(6,2)", "family": "number", "number": 3}, {"set": true, "name": "ripeness", "type": "ripeness", "family": "enum", "number": 4}]', 2),
	(1, 1, 0, 0, 1, 'public', 'cheeses', 16400, 16531, 'update', 'step', '[{"name": "id", "type": "integer", "family": "number", "number": 1}]', '[{"set": true, "name": "price", "type": "numeric(6,2)", "family": "number", "number": 3}, {"set": true, "name": "ripeness", "type": "ripeness", "family": "enum", "number": 4}]', 1),
	(2, 0, 0, 0, 0, 'public', 'dairies', 16393, 16531, 'delete', 'step', '[{"name": "id", "type": "integer", "family": "number", "number": 1}]', '[{"name": "id", "type": "integer", "family": "number", "number": 1}, {"name": "telex", "type": "text", "family": "text", "number": 2}, {"name": "name", "type": "text", "family": "text", "number": 3}, {"name": "recipe", "type": "text", "family": "text", "number": 4}]', 1),
	(2, 1, 0, 0, 0, 'public', 'cheeses', 16400, 16531, 'delete', 'cascade', '[{"name": "id", "type": "integer", "family": "number", "number": 1}]', '[{"name": "id", "type": "integer", "family": "number", "number": 1}, {"name": "dairy_id", "type": "integer", "family": "number", "number": 2}, {"name": "price", "type": "numeric(6,2)", "family": "number", "number": 3}, {"name": "ripeness", "type": "ripeness", "family": "enum", "number": 4}, {"name": "made", "type": "timestamp with time zone", "family": "timestamp", "number": 5}, {"name": "notes", "type": "text[]", "family": "array", "number": 6}]', 2),
	(3, 0, 0, 0, 0, 'public', 'wages', 16412, 16531, 'update', 'step', '[{"name": "id", "type": "integer", "family": "number", "number": 1}]', '[{"set": true, "name": "amount", "type": "integer", "family": "number", "number": 2}]', 1);
INSERT INTO setwise.journal_chunks (run_id, section, first_row, rows, first_key, last_key, hash, keys, before, after) VALUES
	(1, 0, 0, 2, '{1}', '{2}', '259266b90deb289f9e00fa9c5aa99da269d963d7c08967136f319e033fe27127', '{"{1,2}"}', '{"{4.50,12.00}","{young,mature}"}', '{"{9.00,24.00}","{spoilt,spoilt}"}'),
	(1, 1, 0, 1, '{3}', '{3}', '6f31e61f7153a02c6c7d29ec3dd5af43449c66fca0b896023a85b09885890624', '{"{3}"}', '{"{7.25}","{young}"}', '{"{14.50}","{spoilt}"}'),
	(2, 0, 0, 1, '{1}', '{1}', '90ca400167a2b44b73bae9bb724826ddfc184cb1f8e232a99015b927c2a48e50', '{"{1}"}', '{"{1}","{\"41 17\"}","{\"Upper Meadow\"}","{\"ash and nettles\"}"}', NULL),
	(2, 1, 0, 2, '{1}', '{2}', 'd649d68a56b6fadf73ed154542c15fd6f8ca2e380d404caed0e17704bac82408', '{"{1,2}"}', '{"{1,2}","{1,1}","{9.00,24.00}","{spoilt,spoilt}","{\"2024-03-01 06:30:00+00\",NULL}","{\"{soft,\\\"with rind\\\"}\",\"{}\"}"}', NULL),
	(3, 0, 0, 1, '{1}', '{1}', '9c417f411f60452a274038bf2c9c05b51ef6c0989fd0ce26e3f219d7a68f146d', '{"{1}"}', '{"{900}"}', '{"{950}"}');
INSERT INTO setwise.trail (entry, at, kind, actor_id, actor_name, summary, details, run_id, run_status, after_section, last_section, record_digest, outcome_digest, sections_digest, chunks_digest, hash) VALUES
	(1, '2026-12-24 18:58:09.9602+00', 'run', NULL, NULL, '', NULL, 1, 'running', -1, 0, 'aad57772f57bb52fb7afcac24d005e8b13d84e1a76e8091ffa8dd155f5ebb72a', 'bd74914afdeb512e41558e8d8ee81fdab809b94dc6f0a08beeaea978a946476d', '1f91d3e63783af3717f0d5bf38daa359376265541ebf3011859b17af892eaad8', 'f532bc20b6e7a07b5e858b9ac79ba8473ab08ba4207ab551571d987e12c16970', '046139437a495616d30ccb13160eb5ad32ca7359584a1ac0df4f9baa0a58d102'),
	(2, '2026-12-24 18:58:10.056991+00', 'run', NULL, NULL, '', NULL, 1, 'done', 0, 1, 'aad57772f57bb52fb7afcac24d005e8b13d84e1a76e8091ffa8dd155f5ebb72a', 'c4e50e6c9c760a9459a207253006ae3e8bae81365d0c6fbed88aac900be0b6f3', '815545541932bd892f67178ddccabed211986e8588d9d062a3028a76c2cb9f5a', '11f0e42064960b99c31ae401550ea2170741da68d253c505ca635edd85c5edf2', '7c9332e6849651982fa41261258560e861c3b6274b62df1f14243e5f08e4a038'),
	(3, '2026-12-24 18:58:11.58894+00', 'run', NULL, NULL, '', NULL, 2, 'done', -1, 1, '3ab835a837c588e2c2bbb3ab716eae1612dc265cfb8eca169ac5bf6228742cec', 'd84ca518a2006da62d5432dc995ae3098373a7c8c181e12c5ba636b86350bc2f', 'e36508634a9a5155ac82edc87d5775f568f8c6de275fbeeb122ce1f48e6e5931', '399513d29a833eaffd937935f9c7e25a4772c240d7fe640036b531cfb3eb38fc', 'ed20a1c02ebaa1159579388bde01b0930503e1a1e567579aeb46b552b357d2c2'),
	(4, '2026-12-24 18:58:12.905618+00', 'run', NULL, NULL, '', NULL, 3, 'done', -1, 0, 'dab24fad5dafa92320956d320939b725a7462ab67991b7d3652ff4fb6618fc1d', '297624f821f0f6b1dea48c5aea45ad985601737fc1f1678b3a0f450061815abe', '08faaf10332a16fed2dc09c11db97a344d33a3bfc4f12e745cfee339081bd77f', 'e54972a5c85c965cd8fd32e2caef7e7623466036ac4c5531fe13b4a59460aaf1', '0e2b414ddbf2dcf52db4bd927269e876b61d3592a8a0c4484e16d05753e591a6');
INSERT INTO setwise.table_rules (schema, "table", table_oid, access, deletable, display_column, columns) VALUES
	('public', 'dairies', 16393, 'changeable', true, NULL, '[{"name": "recipe", "locked": false, "masked": true, "number": 4, "unaudited": false}]'),
	('public', 'wages', 16412, 'hidden', true, NULL, '[]');
INSERT INTO setwise.review_policies (id, schema, "table", table_oid, always, deletes, above_rows, approvers, approval_hours, max_rows) OVERRIDING SYSTEM VALUE VALUES
	(1, 'public', 'cheeses', 16400, false, false, NULL, 1, 24, 5);
SELECT pg_catalog.setval('setwise.review_policies_id_seq', 1, true);
