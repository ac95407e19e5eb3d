import { sql } from "drizzle-orm";
import { boolean, check, integer, json, text } from "drizzle-orm/pg-core";
import type { EarlyJournal, Seen, TableChange } from "../types/names";
import { setwise } from "./setwise";

/** One row at most: the user's names as they were last seen, and how they have changed. */
export const names = setwise.table(
  "names",
  {
    only: boolean("only").primaryKey().default(true),
    /** Counts the writes to this row. */
    revision: integer("revision").notNull(),
    /** This table's oid and the transaction that wrote the row. In a restored copy they are no longer true. */
    writtenBy: text("written_by").notNull(),
    seen: json("seen").$type<Seen>().notNull(),
    /** One entry for each epoch that has ended. */
    changes: json("changes").$type<TableChange[][]>().notNull(),
    earlyJournal: json("early_journal").$type<EarlyJournal>(),
  },
  () => [check("names_one_row", sql`"only"`)],
);
