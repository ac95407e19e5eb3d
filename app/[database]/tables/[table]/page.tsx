import { notFound } from "next/navigation";
import type { ReactElement } from "react";
import { RowsGrid } from "@/components/grid/rows-grid";
import { parseTableSegment } from "@/components/shell/paths";
import { ProblemMessage } from "@/components/ui/problem";
import { attempt, enterPage } from "@/server/auth/door";
import { describeTable, whyReadOnly } from "@/server/browse/describe-table";

export default async function RowsPage({
  params,
}: {
  params: Promise<{ database: string; table: string }>;
}): Promise<ReactElement> {
  const { database, table: segment } = await params;
  const caller = await enterPage(database);
  const found = await attempt(() => describeTable(caller, parseTableSegment(segment)));
  if (!found.ok)
    return found.problem.code === "unknown-table" ? (
      notFound()
    ) : (
      <ProblemMessage className="m-4" problem={found.problem} />
    );
  const table = found.value;
  return <RowsGrid key={table.oid} table={table} whyReadOnly={whyReadOnly(table)} />;
}
