import type { Metadata } from "next";
import type { ReactElement } from "react";
import { parseTableSegment } from "@/components/client/paths";
import { RulesForm } from "@/components/settings/rules-form";
import { RulesList } from "@/components/settings/rules-list";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { listRules, readRules } from "@/server/rules/read-rules";
import { attempt } from "@/server/web/identify";
import { pageCaller } from "@/server/web/page";

export const metadata: Metadata = { title: "Table rules" };

interface Props {
  params: Promise<{ database: string }>;
  searchParams: Promise<{ table?: string | string[] }>;
}

export default async function TableRulesPage({ params, searchParams }: Props): Promise<ReactElement> {
  const caller = await pageCaller((await params).database, "admin");
  const { table } = await searchParams;
  const chosen = typeof table === "string" ? await attempt(() => readRules(caller, parseTableSegment(table))) : null;
  if (chosen?.ok) return <RulesForm key={`${table} ${chosen.value.version}`} settings={chosen.value} />;
  return (
    <>
      <ProblemMessage problem={chosen?.problem} />
      <RulesList tables={await listRules(caller)} />
    </>
  );
}
