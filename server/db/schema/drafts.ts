import { integer, text, timestamp } from "drizzle-orm/pg-core";
import { setwise } from "./setwise";

/** Plans too long for a URL. A draft never changes, so a link to it always opens the same plan. */
export const drafts = setwise.table("drafts", {
  /** A hash of the author and the plan. */
  id: text("id").primaryKey(),
  authorId: text("author_id").notNull(),
  /** As it stands in a link. */
  plan: text("plan").notNull(),
  bytes: integer("bytes").notNull(),
  savedAt: timestamp("saved_at", { withTimezone: true }).notNull().defaultNow(),
});
