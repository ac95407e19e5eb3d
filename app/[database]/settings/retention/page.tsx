import type { ReactElement } from "react";
import { RetentionForm } from "@/components/settings/retention-form";
import { retentionState } from "@/server/audit/retention/retention";
import { pageCaller } from "@/server/web/page";

export const metadata = { title: "Retention" };

export default async function RetentionPage({
  params,
}: {
  params: Promise<{ database: string }>;
}): Promise<ReactElement> {
  const caller = await pageCaller((await params).database, "admin");
  return <RetentionForm state={await retentionState(caller)} />;
}
