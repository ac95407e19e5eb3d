import { z } from "zod";
import { tableName } from "../plan/parse/request";

export const erasureReason = z.string().trim().min(1, "Give a reason for the erasure.");

export const erasureInput = z.strictObject({
  table: tableName,
  key: z.array(z.string()),
  reason: erasureReason.max(2000, "The reason may have at most 2,000 characters."),
  /** Also take the plan and the SQL out of each run that loses the row, since they may quote its values. */
  plans: z.boolean().optional(),
});

const DAYS = "Give a whole number of days, from 1 to 36,500.";

/** For how long the journal keeps values. */
export const retentionDays = z.int(DAYS).min(1, DAYS).max(36_500, DAYS);

export const chainHead = z
  .string()
  .trim()
  .toLowerCase()
  .regex(
    /^[1-9]\d{0,14}:[0-9a-f]{64}$/,
    "A head is an entry's number, a colon and 64 hexadecimal digits, as verify prints it.",
  );
