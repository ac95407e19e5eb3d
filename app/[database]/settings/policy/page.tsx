import type { Metadata } from "next";
import type { ReactElement } from "react";
import { Policies } from "@/components/settings/policies";
import { readPolicies } from "@/server/policy/set-policy";
import { pageCaller } from "@/server/web/page";

export const metadata: Metadata = { title: "Review policy" };

export default async function PolicyPage({ params }: { params: Promise<{ database: string }> }): Promise<ReactElement> {
  const caller = await pageCaller((await params).database, "admin");
  return <Policies settings={await readPolicies(caller)} />;
}
