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
ALTER TABLE "setwise"."review_entries" ADD CONSTRAINT "review_entries_request_id_review_requests_id_fk" FOREIGN KEY ("request_id") REFERENCES "setwise"."review_requests"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "setwise"."review_revisions" ADD CONSTRAINT "review_revisions_request_id_review_requests_id_fk" FOREIGN KEY ("request_id") REFERENCES "setwise"."review_requests"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "setwise"."webhook_deliveries" ADD CONSTRAINT "webhook_deliveries_webhook_id_webhooks_id_fk" FOREIGN KEY ("webhook_id") REFERENCES "setwise"."webhooks"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "review_entries_request" ON "setwise"."review_entries" USING btree ("request_id","revision");--> statement-breakpoint
CREATE INDEX "webhook_deliveries_due" ON "setwise"."webhook_deliveries" USING btree ("due_at") WHERE status = 'pending';