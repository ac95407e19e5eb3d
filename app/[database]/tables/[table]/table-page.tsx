import type { ReactElement } from "react";
import { parseTableSegment } from "@/components/client/paths";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { describeTable } from "@/server/browse/describe-table";
import type { Table } from "@/server/catalog/types";
import type { Role } from "@/server/inputs/roles";
import { attempt } from "@/server/web/identify";
import { pageCaller } from "@/server/web/page";

export interface TablePageProps {
  params: Promise<{ database: string; table: string }>;
}

/** Lets the person in, and shows the table that the address names. The layout says when there is no such table. */
export async function tablePage(
  { params }: TablePageProps,
  role: Role,
  show: (table: Table, database: string) => ReactElement,
): Promise<ReactElement> {
  const { database, table } = await params;
  const caller = await pageCaller(database, role);
  const found = await attempt(() => describeTable(caller, parseTableSegment(table)));
  return found.ok ? show(found.value, database) : <ProblemMessage className="m-4" problem={found.problem} />;
}
