CREATE SCHEMA "setwise";
--> statement-breakpoint
CREATE TABLE "setwise"."retention" (
	"only" boolean PRIMARY KEY DEFAULT true NOT NULL,
	"days" integer NOT NULL,
	CONSTRAINT "retention_one_row" CHECK ("only")
);
--> statement-breakpoint
CREATE TABLE "setwise"."trail" (
	"entry" bigint PRIMARY KEY NOT NULL,
	"at" timestamp with time zone NOT NULL,
	"kind" text NOT NULL,
	"actor_id" text,
	"actor_name" text,
	"summary" text NOT NULL,
	"details" jsonb,
	"run_id" bigint,
	"run_status" text,
	"after_section" integer,
	"last_section" integer,
	"record_digest" text,
	"outcome_digest" text,
	"sections_digest" text,
	"chunks_digest" text,
	"hash" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "setwise"."journal_chunks" (
	"run_id" bigint NOT NULL,
	"section" integer NOT NULL,
	"first_row" bigint NOT NULL,
	"rows" integer NOT NULL,
	"first_key" text[] NOT NULL,
	"last_key" text[] NOT NULL,
	"hash" text NOT NULL,
	"keys" text[] NOT NULL,
	"before" text[],
	"after" text[],
	CONSTRAINT "journal_chunks_run_id_section_first_row_pk" PRIMARY KEY("run_id","section","first_row")
);
--> statement-breakpoint
CREATE TABLE "setwise"."journal_sections" (
	"run_id" bigint NOT NULL,
	"section" integer NOT NULL,
	"step" integer NOT NULL,
	"statement" integer NOT NULL,
	"schema" text NOT NULL,
	"table" text NOT NULL,
	"table_oid" bigint NOT NULL,
	"action" text NOT NULL,
	"cause" text NOT NULL,
	"key" jsonb NOT NULL,
	"columns" jsonb NOT NULL,
	"rows" bigint NOT NULL,
	CONSTRAINT "journal_sections_run_id_section_pk" PRIMARY KEY("run_id","section")
);
--> statement-breakpoint
CREATE TABLE "setwise"."allowed_functions" (
	"schema" text NOT NULL,
	"name" text NOT NULL,
	CONSTRAINT "allowed_functions_schema_name_pk" PRIMARY KEY("schema","name")
);
--> statement-breakpoint
CREATE TABLE "setwise"."table_rules" (
	"schema" text NOT NULL,
	"table" text NOT NULL,
	"table_oid" bigint NOT NULL,
	"access" text DEFAULT 'changeable' NOT NULL,
	"deletable" boolean DEFAULT true NOT NULL,
	"display_column" text,
	"columns" jsonb DEFAULT '[]'::jsonb NOT NULL,
	CONSTRAINT "table_rules_schema_table_pk" PRIMARY KEY("schema","table")
);
--> statement-breakpoint
CREATE TABLE "setwise"."frozen_keys" (
	"run_id" bigint NOT NULL,
	"change" integer NOT NULL,
	"first_row" bigint NOT NULL,
	"keys" text[] NOT NULL,
	CONSTRAINT "frozen_keys_run_id_change_first_row_pk" PRIMARY KEY("run_id","change","first_row")
);
--> statement-breakpoint
CREATE TABLE "setwise"."runs" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "setwise"."runs_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"idempotency_key" text,
	"kind" text NOT NULL,
	"status" text NOT NULL,
	"asked" text,
	"actor_id" text,
	"actor_name" text NOT NULL,
	"via" text NOT NULL,
	"reason" text NOT NULL,
	"summary" text NOT NULL,
	"work" json NOT NULL,
	"redacted" boolean DEFAULT false NOT NULL,
	"options" jsonb NOT NULL,
	"sql" text[] NOT NULL,
	"tables" jsonb NOT NULL,
	"columns" text[] NOT NULL,
	"undoes" bigint,
	"request_id" bigint,
	"total" bigint,
	"changed" bigint DEFAULT 0 NOT NULL,
	"skipped" bigint DEFAULT 0 NOT NULL,
	"conflicts" bigint DEFAULT 0 NOT NULL,
	"footprint" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"other_writes" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"notices" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"fingerprint" text,
	"problem" jsonb,
	"cursor" jsonb,
	"holding" text,
	"worked_ms" bigint DEFAULT 0 NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"start_at" timestamp with time zone,
	"started_at" timestamp with time zone,
	"seen_at" timestamp with time zone DEFAULT now() NOT NULL,
	"ended_at" timestamp with time zone,
	CONSTRAINT "runs_idempotency_key_unique" UNIQUE("idempotency_key")
);
--> statement-breakpoint
ALTER TABLE "setwise"."journal_sections" ADD CONSTRAINT "journal_sections_run_id_runs_id_fk" FOREIGN KEY ("run_id") REFERENCES "setwise"."runs"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "trail_seals" ON "setwise"."trail" USING btree ("run_id","entry") WHERE run_id is not null;--> statement-breakpoint
CREATE INDEX "trail_events" ON "setwise"."trail" USING btree ("entry") WHERE run_id is null;--> statement-breakpoint
CREATE INDEX "journal_sections_table" ON "setwise"."journal_sections" USING btree ("schema","table","run_id");--> statement-breakpoint
CREATE INDEX "runs_created_at" ON "setwise"."runs" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "runs_undoes" ON "setwise"."runs" USING btree ("undoes") WHERE undoes is not null;--> statement-breakpoint
CREATE INDEX "runs_unfinished" ON "setwise"."runs" USING btree ("status") WHERE status in ('queued', 'running', 'paused');--> statement-breakpoint
CREATE INDEX "runs_tables" ON "setwise"."runs" USING gin ("tables");