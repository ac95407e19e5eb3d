import type { ReactElement } from "react";
import { ImportPage } from "@/components/import/import-page";
import { parseTableSegment } from "@/components/shell/paths";
import { attempt, enterPage } from "@/server/auth/door";
import { describeTable } from "@/server/browse/describe-table";
import { whyUnchangeable } from "@/server/catalog/changeable";

export default async function Import({
  params,
}: {
  params: Promise<{ database: string; table: string }>;
}): Promise<ReactElement | null> {
  const { database, table } = await params;
  const caller = await enterPage(database, "operator");
  const found = await attempt(() => describeTable(caller, parseTableSegment(table)));
  // The layout says that there is no such table.
  if (!found.ok) return null;
  const reasons = (["update", "insert", "delete"] as const).map((action) => whyUnchangeable(found.value, action));
  return <ImportPage table={found.value} whyNot={reasons.includes(null) ? null : (reasons[0] ?? null)} />;
}
