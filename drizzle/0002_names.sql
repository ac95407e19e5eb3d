CREATE TABLE "setwise"."names" (
	"only" boolean PRIMARY KEY DEFAULT true NOT NULL,
	"revision" integer NOT NULL,
	"written_by" text NOT NULL,
	"seen" json NOT NULL,
	"changes" json NOT NULL,
	"early_journal" json,
	CONSTRAINT "names_one_row" CHECK ("only")
);
--> statement-breakpoint
ALTER TABLE "setwise"."recipe_versions" ADD COLUMN "epoch" bigint DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "setwise"."review_policies" ADD COLUMN "named_at" jsonb;--> statement-breakpoint
ALTER TABLE "setwise"."table_rules" ADD COLUMN "named_at" jsonb;--> statement-breakpoint
-- A journalled enum, or an array of them, under today's labels. An entry of `labels` beyond `was` stands for every other
-- label, and a NULL for one that cannot be told.
CREATE FUNCTION setwise.relabel(value text, is_array boolean, was text[], labels text[], refusal text) RETURNS text
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
  place integer;
  elements text[];
  marked text[];
  label text;
BEGIN
  IF NOT is_array THEN
    place := coalesce(array_position(was, value), cardinality(was) + 1);
    IF place > cardinality(labels) THEN RETURN value; END IF;
    IF labels[place] IS NULL THEN RAISE USING ERRCODE = 'SW010', MESSAGE = format(refusal, value); END IF;
    RETURN labels[place];
  END IF;
  -- Replacing keeps the array's bounds. It goes by way of texts too long to be labels, since labels may be swapped.
  elements := value::text[];
  marked := ARRAY(SELECT DISTINCT element FROM unnest(elements) element WHERE element IS NOT NULL);
  FOREACH label IN ARRAY marked LOOP
    elements := array_replace(elements, label, repeat(' ', 64) || label);
  END LOOP;
  FOREACH label IN ARRAY marked LOOP
    elements := array_replace(elements, repeat(' ', 64) || label, setwise.relabel(label, false, was, labels, refusal));
  END LOOP;
  RETURN elements::text;
END $$;
