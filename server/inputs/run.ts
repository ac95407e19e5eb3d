import { z } from "zod";
import { wholeNumber } from "./fields";

const DAY_MS = 86_400_000;

/** In milliseconds. The message names no unit, since a form may ask in seconds. */
function duration(least: 0 | 1): z.ZodNumber {
  const message = `The time must be a whole number${least > 0 ? " above 0" : ""}, and at most a day.`;
  return z.int(message).min(least, message).max(DAY_MS, message);
}

const ROWS = "The number of rows must be a whole number.";
const LAG = "The lag must be a whole number above 0.";

export const runOptions = z.strictObject({
  guard: z
    .strictObject({
      fingerprint: z.string().min(1).max(200).optional(),
      expect: z.int(ROWS).min(0, ROWS).optional(),
      atMost: z.int(ROWS).min(0, ROWS).optional(),
    })
    .optional(),
  batching: z
    .strictObject({
      size: wholeNumber("The size of a batch", 1, 1_000_000),
      targetMs: duration(1).optional(),
      restMs: duration(0).optional(),
      maxLagSeconds: z.int(LAG).min(1, LAG).optional(),
    })
    .optional(),
  lockTimeoutMs: duration(1).optional(),
  statementTimeoutMs: duration(1).optional(),
});
