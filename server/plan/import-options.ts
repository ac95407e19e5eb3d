import { z } from "zod";

/** The fields that only an import step has. */
export const importOptions = z.strictObject({
  file: z.string().min(1),
  mode: z.enum(["update", "insert", "upsert", "delete", "sync"]),
  match: z.array(z.string()).min(1).optional(),
  columns: z.record(z.string(), z.string()).optional(),
  blank: z.enum(["keep", "null", "empty"]).optional(),
  /** The stored copy of the file. The console and the command fill it in. */
  upload: z.string().optional(),
});

export type ImportOptions = z.infer<typeof importOptions>;
