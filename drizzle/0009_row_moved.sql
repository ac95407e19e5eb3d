-- Ends a statement that read its rows without locks, at the first row that someone else has changed since.
CREATE FUNCTION setwise.row_moved() RETURNS boolean LANGUAGE plpgsql COST 1
AS $$ BEGIN RAISE 'A row changed after it was read.' USING ERRCODE = 'SW001'; END $$;
