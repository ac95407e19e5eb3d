import { SearchX } from "lucide-react";
import type { Metadata } from "next";
import type { ReactElement, ReactNode } from "react";
import { parseTableSegment, paths } from "@/components/client/paths";
import { TableHeader } from "@/components/frame/table-header";
import { ButtonLink } from "@/components/ui/controls/button";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { describeTable } from "@/server/browse/describe-table";
import { Refusal } from "@/server/kernel/refusal";
import { attempt } from "@/server/web/identify";
import { pageCaller } from "@/server/web/page";

interface LayoutProps {
  params: Promise<{ database: string; table: string }>;
  children: ReactNode;
}

export async function generateMetadata({ params }: LayoutProps): Promise<Metadata> {
  return { title: parseTableSegment((await params).table).name };
}

export default async function TableLayout({ params, children }: LayoutProps): Promise<ReactElement> {
  const { database, table } = await params;
  const caller = await pageCaller(database);
  const found = await attempt(() => describeTable(caller, parseTableSegment(table)));
  if (!found.ok) {
    const { code, message } = found.problem;
    if (code !== "unknown-table") throw new Refusal(code, message);
    return (
      <EmptyState
        wholePage
        icon={<SearchX />}
        title="There is no such table"
        action={<ButtonLink href={paths.home(database)}>Go to the home page</ButtonLink>}
      >
        {message}
      </EmptyState>
    );
  }
  return (
    <>
      <TableHeader database={database} actor={caller.actor} table={found.value} />
      <div className="relative flex min-h-0 flex-1 flex-col overflow-auto">{children}</div>
    </>
  );
}
