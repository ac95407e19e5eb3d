import { z } from "zod";
import { tableName } from "../plan/parse/request";
import { storableText } from "./fields";

export const valueLabels = z
  .array(
    z.strictObject({
      value: storableText("A value", 200),
      label: storableText("A label", 200).trim().min(1, "Each value needs a label."),
    }),
  )
  .max(500, "A column may have at most 500 labels.")
  .superRefine((labels, context) => {
    for (const [at, { value }] of labels.entries()) {
      if (labels.findIndex((other) => other.value === value) === at) continue;
      context.addIssue({ code: "custom", path: [at, "value"], message: `The value "${value}" has two labels.` });
    }
  });

const columnInput = z.strictObject({
  name: z.string(),
  locked: z.boolean().default(false),
  masked: z.boolean().default(false),
  unaudited: z.boolean().default(false),
  labels: valueLabels.default([]),
  format: z.string().nullable().default(null),
});

export const rulesInput = z.strictObject({
  table: tableName,
  version: z.string().optional(),
  access: z.enum(["hidden", "read-only", "changeable"]).default("changeable"),
  deletable: z.boolean().default(true),
  displayColumn: z.string().nullable().default(null),
  columns: z.array(columnInput).max(1600).default([]),
});

export type RulesInput = z.input<typeof rulesInput>;
