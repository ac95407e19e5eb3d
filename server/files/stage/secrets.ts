import { inArray } from "drizzle-orm";
import type { Catalog } from "../../catalog/types";
import { stagings } from "../../db/schema/uploads";
import type { Transaction } from "../../db/transaction";
import { looseName } from "../../plan/import-options";
import { unauditedNames } from "../../plan/redact";

/**
 * Those of the uploads that may hold values which are not audited: a header has such a column's name, whether it is
 * used or not, or it is read into one. Of a file that has never been read there is no telling, so it counts too.
 */
export async function uploadsWithSecrets(
  { orm }: Pick<Transaction, "orm">,
  catalog: Catalog,
  uploads: string[],
): Promise<string[]> {
  const secrets = new Set([...unauditedNames(catalog)].map(looseName));
  if (secrets.size === 0 || uploads.length === 0) return [];
  const readings = await orm.select().from(stagings).where(inArray(stagings.uploadId, uploads));
  return uploads.filter((upload) => {
    const names = readings
      .filter(({ uploadId }) => uploadId === upload)
      .flatMap(({ file }) => [...file.layout.headers, ...file.columns.map(({ column }) => column)]);
    return names.length === 0 || names.some((name) => secrets.has(looseName(name)));
  });
}
