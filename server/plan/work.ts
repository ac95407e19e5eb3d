import { z } from "zod";
import type { Plan } from "./types";

export const planWork = z.strictObject({
  kind: z.literal("plan"),
  plan: z.unknown(),
  parameters: z.record(z.string(), z.string()).optional(),
  /** The zone in which typed times are read. Default: the database's. */
  timeZone: z.string().optional(),
  /** The recipe that the plan claims to be. */
  recipe: z.strictObject({ id: z.int(), version: z.int() }).optional(),
});

export const undoWork = z.strictObject({
  kind: z.literal("undo"),
  run: z.int().positive(),
  onConflict: z.enum(["stop", "skip", "overwrite"]),
  /** Only these rows, each by the key that it had before the run. What cascaded from them comes back too. */
  rows: z
    .array(z.strictObject({ schema: z.string(), table: z.string(), key: z.array(z.string()).min(1) }))
    .min(1)
    .optional(),
  /** Only these columns of updated rows. */
  columns: z.array(z.string()).min(1).optional(),
  /** Go ahead although triggers keep some values from coming back. */
  acceptDifferences: z.boolean().optional(),
});

export type PlanWork = Omit<z.infer<typeof planWork>, "plan"> & { plan: Plan };
export type UndoWork = z.infer<typeof undoWork>;

/** Whatever can be previewed, reviewed and run. */
export type Work = PlanWork | UndoWork;
