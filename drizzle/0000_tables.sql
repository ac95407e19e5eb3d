CREATE SCHEMA "setwise";
--> statement-breakpoint
CREATE TABLE "setwise"."credentials" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"provider_id" text NOT NULL,
	"account_id" text NOT NULL,
	"password" text,
	"access_token" text,
	"refresh_token" text,
	"id_token" text,
	"access_token_expires_at" timestamp with time zone,
	"refresh_token_expires_at" timestamp with time zone,
	"scope" text,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "credentials_identity" UNIQUE("provider_id","account_id")
);
--> statement-breakpoint
CREATE TABLE "setwise"."members" (
	"user_id" text PRIMARY KEY NOT NULL,
	"role" text,
	"formulas" boolean NOT NULL,
	"recipes" jsonb,
	"disabled" boolean DEFAULT false NOT NULL
);
--> statement-breakpoint
CREATE TABLE "setwise"."secrets" (
	"name" text PRIMARY KEY NOT NULL,
	"value" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "setwise"."sessions" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"token" text NOT NULL,
	"expires_at" timestamp with time zone NOT NULL,
	"ip_address" text,
	"user_agent" text,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "sessions_token_unique" UNIQUE("token")
);
--> statement-breakpoint
CREATE TABLE "setwise"."sign_in_attempts" (
	"key" text PRIMARY KEY NOT NULL,
	"count" integer NOT NULL,
	"resets_at" timestamp with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "setwise"."users" (
	"id" text PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"email" text NOT NULL,
	"email_verified" boolean DEFAULT false NOT NULL,
	"image" text,
	"disabled" boolean DEFAULT false NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "users_email_unique" UNIQUE("email")
);
--> statement-breakpoint
CREATE TABLE "setwise"."verifications" (
	"id" text PRIMARY KEY NOT NULL,
	"identifier" text NOT NULL,
	"value" text NOT NULL,
	"expires_at" timestamp with time zone NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "setwise"."welcome_links" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "setwise"."welcome_links_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 1 CACHE 1),
	"token_hash" text NOT NULL,
	"kind" text NOT NULL,
	"email" text,
	"database" text NOT NULL,
	"access" jsonb,
	"issuer_id" text,
	"expires_at" timestamp with time zone NOT NULL,
	CONSTRAINT "welcome_links_token_hash_unique" UNIQUE("token_hash")
);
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
CREATE TABLE "setwise"."drafts" (
	"id" text PRIMARY KEY NOT NULL,
	"author_id" text NOT NULL,
	"plan" text NOT NULL,
	"bytes" integer NOT NULL,
	"saved_at" timestamp with time zone DEFAULT now() NOT NULL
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
	"move" integer DEFAULT 0 NOT NULL,
	"statement" integer NOT NULL,
	"schema" text NOT NULL,
	"table" text NOT NULL,
	"table_oid" bigint NOT NULL,
	"epoch" bigint DEFAULT 0 NOT NULL,
	"action" text NOT NULL,
	"cause" text NOT NULL,
	"key" jsonb NOT NULL,
	"columns" jsonb NOT NULL,
	"rows" bigint NOT NULL,
	CONSTRAINT "journal_sections_run_id_section_pk" PRIMARY KEY("run_id","section")
);
--> statement-breakpoint
CREATE TABLE "setwise"."recipe_versions" (
	"recipe_id" integer NOT NULL,
	"version" integer NOT NULL,
	"plan" json NOT NULL,
	"author" text NOT NULL,
	"saved_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "recipe_versions_recipe_id_version_pk" PRIMARY KEY("recipe_id","version")
);
--> statement-breakpoint
CREATE TABLE "setwise"."recipes" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "setwise"."recipes_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 1 CACHE 1),
	"name" text NOT NULL,
	"description" text NOT NULL,
	"version" integer NOT NULL,
	"removed_at" timestamp with time zone
);
--> statement-breakpoint
CREATE TABLE "setwise"."review_entries" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "setwise"."review_entries_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"request_id" bigint NOT NULL,
	"revision" integer NOT NULL,
	"kind" text NOT NULL,
	"actor_id" text NOT NULL,
	"actor_name" text NOT NULL,
	"body" text NOT NULL,
	"expires_at" timestamp with time zone,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "setwise"."review_policies" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "setwise"."review_policies_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"schema" text DEFAULT '' NOT NULL,
	"table" text DEFAULT '' NOT NULL,
	"table_oid" bigint,
	"always" boolean DEFAULT false NOT NULL,
	"deletes" boolean DEFAULT false NOT NULL,
	"above_rows" bigint,
	"approvers" integer DEFAULT 1 NOT NULL,
	"approval_hours" integer DEFAULT 24 NOT NULL,
	"max_rows" bigint,
	CONSTRAINT "review_policies_table" UNIQUE("schema","table")
);
--> statement-breakpoint
CREATE TABLE "setwise"."review_requests" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "setwise"."review_requests_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"author_id" text NOT NULL,
	"author_name" text NOT NULL,
	"status" text DEFAULT 'open' NOT NULL,
	"revision" integer DEFAULT 1 NOT NULL,
	"approvers" integer NOT NULL,
	"run_key" text NOT NULL,
	"sample" json,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "review_requests_run_key_unique" UNIQUE("run_key")
);
--> statement-breakpoint
CREATE TABLE "setwise"."review_revisions" (
	"request_id" bigint NOT NULL,
	"revision" integer NOT NULL,
	"work" json NOT NULL,
	"summary" text NOT NULL,
	"reason" text NOT NULL,
	"ticket" text,
	"options" jsonb NOT NULL,
	"outline" json NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "review_revisions_request_id_revision_pk" PRIMARY KEY("request_id","revision")
);
--> statement-breakpoint
CREATE TABLE "setwise"."webhook_deliveries" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "setwise"."webhook_deliveries_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"message_id" text DEFAULT 'msg_' || replace(gen_random_uuid()::text, '-', '') NOT NULL,
	"webhook_id" bigint NOT NULL,
	"payload" json NOT NULL,
	"status" text DEFAULT 'pending' NOT NULL,
	"attempts" integer DEFAULT 0 NOT NULL,
	"outcome" text,
	"due_at" timestamp with time zone DEFAULT now() NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "setwise"."webhooks" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "setwise"."webhooks_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"url" text NOT NULL,
	"secret" text NOT NULL,
	"format" text NOT NULL,
	"events" text[] NOT NULL,
	"origin" text NOT NULL,
	"enabled" boolean DEFAULT true NOT NULL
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
	"attempts" integer DEFAULT 0 NOT NULL,
	"worked_ms" bigint DEFAULT 0 NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"start_at" timestamp with time zone,
	"started_at" timestamp with time zone,
	"seen_at" timestamp with time zone DEFAULT now() NOT NULL,
	"ended_at" timestamp with time zone,
	CONSTRAINT "runs_idempotency_key_unique" UNIQUE("idempotency_key")
);
--> statement-breakpoint
CREATE TABLE "setwise"."inserted_keys" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "setwise"."inserted_keys_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"upload_id" text NOT NULL,
	"stretch" integer NOT NULL,
	"keys" json NOT NULL
);
--> statement-breakpoint
CREATE TABLE "setwise"."stagings" (
	"id" text PRIMARY KEY NOT NULL,
	"upload_id" text NOT NULL,
	"file" json NOT NULL,
	"dropped" boolean DEFAULT false NOT NULL
);
--> statement-breakpoint
CREATE TABLE "setwise"."upload_chunks" (
	"upload_id" text NOT NULL,
	"position" integer NOT NULL,
	"bytes" "bytea" NOT NULL,
	CONSTRAINT "upload_chunks_upload_id_position_pk" PRIMARY KEY("upload_id","position")
);
--> statement-breakpoint
CREATE TABLE "setwise"."uploads" (
	"id" text PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"actor_id" text,
	"survey" jsonb,
	"wants_keys" boolean NOT NULL,
	"used_at" timestamp with time zone DEFAULT now() NOT NULL,
	"ran_at" timestamp with time zone
);
--> statement-breakpoint
ALTER TABLE "setwise"."credentials" ADD CONSTRAINT "credentials_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "setwise"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "setwise"."sessions" ADD CONSTRAINT "sessions_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "setwise"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "setwise"."recipe_versions" ADD CONSTRAINT "recipe_versions_recipe_id_recipes_id_fk" FOREIGN KEY ("recipe_id") REFERENCES "setwise"."recipes"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "setwise"."review_entries" ADD CONSTRAINT "review_entries_request_id_review_requests_id_fk" FOREIGN KEY ("request_id") REFERENCES "setwise"."review_requests"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "setwise"."review_revisions" ADD CONSTRAINT "review_revisions_request_id_review_requests_id_fk" FOREIGN KEY ("request_id") REFERENCES "setwise"."review_requests"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "setwise"."webhook_deliveries" ADD CONSTRAINT "webhook_deliveries_webhook_id_webhooks_id_fk" FOREIGN KEY ("webhook_id") REFERENCES "setwise"."webhooks"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "setwise"."stagings" ADD CONSTRAINT "stagings_upload_id_uploads_id_fk" FOREIGN KEY ("upload_id") REFERENCES "setwise"."uploads"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "setwise"."upload_chunks" ADD CONSTRAINT "upload_chunks_upload_id_uploads_id_fk" FOREIGN KEY ("upload_id") REFERENCES "setwise"."uploads"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "credentials_user" ON "setwise"."credentials" USING btree ("user_id");--> statement-breakpoint
CREATE INDEX "sessions_user" ON "setwise"."sessions" USING btree ("user_id");--> statement-breakpoint
CREATE INDEX "verifications_identifier" ON "setwise"."verifications" USING btree ("identifier");--> statement-breakpoint
CREATE INDEX "trail_seals" ON "setwise"."trail" USING btree ("run_id","entry") WHERE run_id is not null;--> statement-breakpoint
CREATE INDEX "trail_events" ON "setwise"."trail" USING btree ("entry") WHERE run_id is null;--> statement-breakpoint
CREATE INDEX "journal_sections_table" ON "setwise"."journal_sections" USING btree ("schema","table","run_id");--> statement-breakpoint
CREATE UNIQUE INDEX "recipes_name" ON "setwise"."recipes" USING btree (lower("name")) WHERE removed_at is null;--> statement-breakpoint
CREATE INDEX "review_entries_request" ON "setwise"."review_entries" USING btree ("request_id","revision");--> statement-breakpoint
CREATE INDEX "webhook_deliveries_due" ON "setwise"."webhook_deliveries" USING btree ("due_at") WHERE status = 'pending';--> statement-breakpoint
CREATE INDEX "runs_created_at" ON "setwise"."runs" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "runs_undoes" ON "setwise"."runs" USING btree ("undoes") WHERE undoes is not null;--> statement-breakpoint
CREATE INDEX "runs_unfinished" ON "setwise"."runs" USING btree ("status") WHERE status in ('queued', 'running', 'paused');--> statement-breakpoint
CREATE INDEX "runs_tables" ON "setwise"."runs" USING gin ("tables");--> statement-breakpoint
CREATE INDEX "inserted_keys_stretch" ON "setwise"."inserted_keys" USING btree ("upload_id","stretch");