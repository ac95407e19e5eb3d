import { createHash } from "node:crypto";
import { withoutSecrets } from "../kernel/fragment";
import type { Change } from "../sql/change";

/** A change's part of the fingerprint. Where a preview cannot tell its values, the way they are computed stands in. */
export function changeDigest({ table, action, assignments }: Change, rows: string): string {
  const columns = assignments.map(({ column, value, steadiness, inPreview }) =>
    (steadiness === "constant" && !column.masked) || inPreview ? column.name : [column.name, withoutSecrets(value)],
  );
  return JSON.stringify([table.schema, table.name, action, columns, rows]);
}

export function fingerprintOf(digests: string[]): string {
  return createHash("sha256").update(JSON.stringify(digests)).digest("hex").slice(0, 32);
}
