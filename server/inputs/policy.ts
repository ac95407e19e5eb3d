import { z } from "zod";
import { tableName } from "../plan/parse/request";
import { wholeNumber } from "./fields";

export const policyTerms = z.strictObject({
  always: z.boolean(),
  deletes: z.boolean(),
  aboveRows: wholeNumber("The threshold", 0).nullable(),
  approvers: wholeNumber("The number of approvers", 1, 10),
  approvalHours: wholeNumber("The hours", 1, 720),
  maxRows: wholeNumber("The cap", 1).nullable(),
});

export const policyInput = z.strictObject({
  /** Null for the database's. */
  table: tableName.nullable(),
  terms: policyTerms,
});

export type PolicyInput = z.input<typeof policyInput>;
