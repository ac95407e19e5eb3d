import type { Metadata } from "next";
import type { ReactElement } from "react";
import { UndoView } from "@/components/history/run/undo-view";
import { pageCaller } from "@/server/web/page";
import { loadReport } from "../load-report";

interface Props {
  params: Promise<{ database: string; id: string }>;
}

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  return { title: `Undo run ${(await params).id}` };
}

export default async function UndoPage({ params }: Props): Promise<ReactElement> {
  const { database, id } = await params;
  const { run, undos } = await loadReport(await pageCaller(database, "operator"), id);
  return (
    <UndoView run={{ id: run.id, summary: run.summary, reason: run.reason, actorName: run.actorName }} undos={undos} />
  );
}
