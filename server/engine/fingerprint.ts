import { createHash } from "node:crypto";
import { withoutSecrets } from "../kernel/fragment";
import type { Change } from "../sql/change";

/** A change's part of the fingerprint. Where its values cannot be foreseen, the way they are computed stands in. */
export function changeDigest({ table, action, assignments }: Change, rows: string): string {
  const columns = assignments.map(({ column, value, steadiness, foreseen }) =>
    (steadiness === "constant" && !column.masked) || foreseen ? column.name : [column.name, withoutSecrets(value)],
  );
  return JSON.stringify([table.schema, table.name, action, columns, rows]);
}

export function fingerprintOf(digests: string[]): string {
  return createHash("sha256").update(JSON.stringify(digests)).digest("hex").slice(0, 32);
}
