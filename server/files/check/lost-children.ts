import { join, type Sql, sql } from "../../kernel/fragment";
import { withParentJoins } from "../changes/parent-lines";
import { isAmong } from "../changes/pinned";
import type { ImportScope } from "../changes/terms";
import { finding } from "./line-checks";

/** The lines' `own` problems, and one for each line whose parent is a new line that cannot go in, at any depth. */
export function withLostChildren(plain: ImportScope, own: Sql): Sql {
  const scope = withParentJoins(plain);
  const { parentLines, source, line } = scope;
  // An object is searched without a scan, however long a chain of parents is.
  const children = sql`(SELECT jsonb_object_agg(parent, children) FROM (
      SELECT link.parent, jsonb_agg(${line}) AS children
      FROM ${source}, unnest(ARRAY[${parentLines.map((each) => each.line)}]) AS link (parent)
      WHERE link.parent IS NOT NULL GROUP BY 1) AS families)`;
  const orphans = parentLines.map(({ fields, line: parent }) =>
    finding(scope, {
      fields,
      message: sql`concat('Its parent is the new line ', ${parent}, ', which has a problem.')`,
      where: [sql`EXISTS (SELECT FROM own)`, sql`${parent} <> ${line}`, isAmong(parent, sql`SELECT line FROM lost`)],
    }),
  );
  return sql`WITH RECURSIVE own (line) AS (\n  ${own}),
  lost (line) AS (
    SELECT line FROM own
    UNION SELECT child::integer FROM lost, jsonb_array_elements_text(${children} -> lost.line::text) AS child)
  ${join([sql`SELECT * FROM own`, ...orphans], "\n  UNION ALL\n  ")}`;
}
