-- A statement runs in the operator's time zone, while the journal is in UTC.
CREATE FUNCTION setwise.text_in_utc(value anyelement) RETURNS text
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET TimeZone = 'UTC'
AS 'BEGIN RETURN value::text; END';
--> statement-breakpoint
-- lz4 is several times faster than the default, where the server was built with it.
DO $$ BEGIN
  ALTER TABLE setwise.journal_chunks
    ALTER keys SET COMPRESSION lz4, ALTER before SET COMPRESSION lz4, ALTER after SET COMPRESSION lz4;
EXCEPTION WHEN feature_not_supported THEN
  ALTER TABLE setwise.journal_chunks
    ALTER keys SET STORAGE EXTERNAL, ALTER before SET STORAGE EXTERNAL, ALTER after SET STORAGE EXTERNAL;
END $$;
--> statement-breakpoint
ALTER TABLE setwise.frozen_keys ALTER keys SET STORAGE EXTERNAL;
