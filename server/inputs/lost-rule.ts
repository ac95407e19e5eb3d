import { z } from "zod";
import { tableName } from "../plan/parse/request";

export const lostRuleInput = z.strictObject({
  /** With no column, it is the rule's table that is lost. */
  rule: z.strictObject({ schema: z.string(), table: z.string(), column: z.string().nullable() }),
  /** Null where its owner was dropped. */
  to: z.strictObject({ table: tableName, column: z.string().nullable() }).nullable(),
});

export type LostRuleInput = z.infer<typeof lostRuleInput>;
