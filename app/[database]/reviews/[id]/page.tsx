import type { Metadata } from "next";
import { notFound } from "next/navigation";
import type { ReactElement } from "react";
import { RequestPage } from "@/components/review/request-page";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Page } from "@/components/ui/layout/page";
import { hasCode } from "@/server/kernel/refusal";
import { viewRequest } from "@/server/review/view";
import { attempt } from "@/server/web/identify";
import { pageCaller } from "@/server/web/page";

interface Props {
  params: Promise<{ database: string; id: string }>;
}

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  return { title: `Request ${(await params).id}` };
}

export default async function ReviewPage({ params }: Props): Promise<ReactElement> {
  const { database, id } = await params;
  const caller = await pageCaller(database);
  const outcome = await attempt(() => viewRequest(caller, Number(id)));
  if (outcome.ok) return <RequestPage key={id} request={outcome.value} />;
  if (hasCode(outcome.problem, "unknown-request", "invalid-request")) notFound();
  return (
    <Page>
      <ProblemMessage problem={outcome.problem} title="This request cannot be shown" />
    </Page>
  );
}
