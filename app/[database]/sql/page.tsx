import { Lock } from "lucide-react";
import type { Metadata } from "next";
import type { ReactElement } from "react";
import { PasteSql } from "@/components/paste-sql/paste-sql";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { pageCaller } from "@/server/web/page";

export const metadata: Metadata = { title: "Paste SQL" };

export default async function SqlPage({ params }: { params: Promise<{ database: string }> }): Promise<ReactElement> {
  const { actor } = await pageCaller((await params).database, "operator");
  if (actor.formulas) return <PasteSql />;
  return (
    <EmptyState wholePage icon={<Lock />} title="Pasting SQL needs a permission">
      An admin can let you write formulas and SQL.
    </EmptyState>
  );
}
