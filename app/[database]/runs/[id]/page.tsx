import type { Metadata } from "next";
import type { ReactElement } from "react";
import { RunView } from "@/components/history/run/run-view";
import { pageCaller } from "@/server/web/page";
import { loadReport } from "./load-report";

interface Props {
  params: Promise<{ database: string; id: string }>;
}

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  return { title: `Run ${(await params).id}` };
}

export default async function RunPage({ params }: Props): Promise<ReactElement> {
  const { database, id } = await params;
  return <RunView key={id} report={await loadReport(await pageCaller(database), id)} />;
}
