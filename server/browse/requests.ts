import { z } from "zod";
import { parseOrRefuse, tableName } from "../plan/parse/request";

const timeZone = z.string().max(100).optional();
const search = z.string().max(500).optional();
const sort = z
  .array(z.strictObject({ column: z.string(), direction: z.enum(["asc", "desc"]).optional() }))
  .max(8)
  .optional();

const selection = z.strictObject({ table: tableName, filter: z.unknown().optional(), search, timeZone });
const columnOf = z.strictObject({ table: tableName, column: z.string(), timeZone });

const REQUESTS = {
  count: selection,
  rows: selection.extend({
    sort,
    columns: z.array(z.string()).max(1600).optional(),
    offset: z.int().min(0),
    limit: z.int().min(1).max(500),
  }),
  // A row is found by its key or, where there is none, by its place among the selected rows.
  row: selection.extend({ sort, at: z.union([z.array(z.string()).min(1), z.int().min(0)]) }),
  choices: columnOf.extend({ search, only: z.array(z.string()).max(50).optional() }),
  list: columnOf.extend({
    values: z.array(z.string()),
    elements: z.boolean().optional(),
    ignoreCase: z.boolean().optional(),
  }),
};

export type Request<Kind extends keyof typeof REQUESTS> = z.infer<(typeof REQUESTS)[Kind]>;

export function parseRequest<Kind extends keyof typeof REQUESTS>(kind: Kind, input: unknown): Request<Kind> {
  return parseOrRefuse<unknown>(REQUESTS[kind], input) as Request<Kind>;
}
