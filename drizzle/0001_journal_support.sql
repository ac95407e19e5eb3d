-- A statement runs in the operator's time zone, while the journal is in UTC.
CREATE FUNCTION setwise.text_in_utc(value anyelement) RETURNS text
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET TimeZone = 'UTC'
AS 'BEGIN RETURN value::text; END';
--> statement-breakpoint
-- The default compression would cost more time than the rest of the journal. lz4 does not, where the server has it.
DO $$ BEGIN
  ALTER TABLE setwise.journal_chunks
    ALTER keys SET COMPRESSION lz4, ALTER before SET COMPRESSION lz4, ALTER after SET COMPRESSION lz4;
EXCEPTION WHEN feature_not_supported THEN
  ALTER TABLE setwise.journal_chunks
    ALTER keys SET STORAGE EXTERNAL, ALTER before SET STORAGE EXTERNAL, ALTER after SET STORAGE EXTERNAL;
END $$;
--> statement-breakpoint
ALTER TABLE setwise.frozen_keys ALTER keys SET STORAGE EXTERNAL;
--> statement-breakpoint
-- Ends a statement that read its rows without locks, at the first row that someone else has changed since.
CREATE FUNCTION setwise.row_moved() RETURNS boolean LANGUAGE plpgsql COST 1
AS $$ BEGIN RAISE 'A row changed after it was read.' USING ERRCODE = 'SW001'; END $$;
