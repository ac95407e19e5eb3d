import type { Metadata } from "next";
import type { ReactElement } from "react";
import { FunctionList } from "@/components/settings/function-list";
import { listOwnFunctions } from "@/server/formulas/own-functions";
import { pageCaller } from "@/server/web/page";

export const metadata: Metadata = { title: "Functions" };

export default async function FunctionsPage({
  params,
}: {
  params: Promise<{ database: string }>;
}): Promise<ReactElement> {
  const caller = await pageCaller((await params).database, "admin");
  return <FunctionList functions={await listOwnFunctions(caller)} />;
}
