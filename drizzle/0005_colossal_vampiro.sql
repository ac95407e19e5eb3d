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
ALTER TABLE "setwise"."journal_sections" DROP CONSTRAINT "journal_sections_run_id_runs_id_fk";
--> statement-breakpoint
ALTER TABLE "setwise"."stagings" ADD CONSTRAINT "stagings_upload_id_uploads_id_fk" FOREIGN KEY ("upload_id") REFERENCES "setwise"."uploads"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "setwise"."upload_chunks" ADD CONSTRAINT "upload_chunks_upload_id_uploads_id_fk" FOREIGN KEY ("upload_id") REFERENCES "setwise"."uploads"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "inserted_keys_stretch" ON "setwise"."inserted_keys" USING btree ("upload_id","stretch");