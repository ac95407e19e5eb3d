ALTER TABLE "setwise"."journal_sections" ADD COLUMN "move" integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "setwise"."journal_sections" ADD COLUMN "epoch" bigint DEFAULT 0 NOT NULL;