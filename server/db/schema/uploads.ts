import {
  bigint,
  boolean,
  customType,
  index,
  integer,
  json,
  jsonb,
  primaryKey,
  text,
  timestamp,
} from "drizzle-orm/pg-core";
import type { StagedFile, Survey } from "../types/upload";
import { setwise } from "./setwise";

const bytea = customType<{ data: Buffer }>({ dataType: () => "bytea" });

/** A file that someone means to import. Nothing alters it once its survey is in. */
export const uploads = setwise.table("uploads", {
  /** Unguessable. */
  id: text("id").primaryKey(),
  name: text("name").notNull(),
  /** Null on the command line, which reads its own file and stores no chunks. */
  actorId: text("actor_id"),
  /** Null while it is still arriving. */
  survey: jsonb("survey").$type<Survey>(),
  /** Someone may ask which key each inserted line got. */
  wantsKeys: boolean("wants_keys").notNull(),
  usedAt: timestamp("used_at", { withTimezone: true }).notNull().defaultNow(),
  ranAt: timestamp("ran_at", { withTimezone: true }),
});

export type Upload = typeof uploads.$inferSelect & { survey: Survey };

export const uploadChunks = setwise.table(
  "upload_chunks",
  {
    uploadId: text("upload_id")
      .notNull()
      .references(() => uploads.id, { onDelete: "cascade" }),
    position: integer("position").notNull(),
    bytes: bytea("bytes").notNull(),
  },
  (chunk) => [primaryKey({ columns: [chunk.uploadId, chunk.position] })],
);

/** One reading of an upload for one table. Its lines are in the table `setwise.staged_<id>`. */
export const stagings = setwise.table("stagings", {
  id: text("id").primaryKey(),
  uploadId: text("upload_id")
    .notNull()
    .references(() => uploads.id, { onDelete: "cascade" }),
  file: json("file").$type<StagedFile>().notNull(),
  /** Its table is gone, and the row stays for the sake of the inserted keys. */
  dropped: boolean("dropped").notNull().default(false),
});

export type Staging = typeof stagings.$inferSelect;

/** The keys that a run gave to a stretch of a file's lines: `[[line, key, …], …]`. */
export const insertedKeys = setwise.table(
  "inserted_keys",
  {
    id: bigint("id", { mode: "number" }).primaryKey().generatedAlwaysAsIdentity(),
    uploadId: text("upload_id").notNull(),
    stretch: integer("stretch").notNull(),
    keys: json("keys").notNull(),
  },
  (chunk) => [index("inserted_keys_stretch").on(chunk.uploadId, chunk.stretch)],
);
