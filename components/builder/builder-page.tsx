"use client";

import { Lock, Unlink } from "lucide-react";
import { useSearchParams } from "next/navigation";
import { type ReactElement, useEffect, useMemo, useState } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useApiQuery } from "@/components/client/queries/use-api-query";
import { Button, ButtonLink } from "@/components/ui/controls/button";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { SkeletonRows } from "@/components/ui/feedback/skeleton";
import type { Target } from "@/server/browse/describe-target";
import type { StoredPlan } from "@/server/drafts/stored-plan";
import { isRefusal, type Problem } from "@/server/kernel/refusal";
import { decodePlan } from "@/server/plan/link/read-link";
import type { Plan } from "@/server/plan/types";
import { Builder } from "./builder";
import { newStep, toForm } from "./form-model";
import { createUrlWriteTracker } from "./url-write-tracker";
import { TRIAL_PREFIX } from "./use-plan-url";

interface BuilderPageProps {
  target: Target;
  secretNames: string[];
}

function readLink(text: string | null): { plan?: Plan; problem?: Problem } {
  try {
    return text === null ? {} : { plan: decodePlan(text) };
  } catch (error) {
    if (isRefusal(error)) return { problem: error.problem };
    throw error;
  }
}

function OpenedPlan({
  search,
  ...builder
}: BuilderPageProps & { search: string; writeUrl: (query: URLSearchParams) => void }): ReactElement {
  const { database } = useConsole();
  const { table, whyNot } = builder.target;
  const query = useMemo(() => new URLSearchParams(search), [search]);
  const linked = useMemo(() => readLink(query.get("plan")), [query]);
  const source = query.has("plan") ? undefined : ["draft", "run", "request"].find((key) => query.has(key));
  const stored = useApiQuery<StoredPlan>(source ? paths.api(database, "plan", { [source]: query.get(source) }) : null);
  const plan = linked.plan ?? stored.value?.plan;
  const problem = linked.problem ?? stored.problem;

  if (problem) {
    const actions = (
      <>
        {stored.problem && <Button onClick={stored.retry}>Try again</Button>}
        <ButtonLink href={paths.change(database, table)}>Start a new plan</ButtonLink>
      </>
    );
    return (
      <EmptyState icon={<Unlink />} title="This plan cannot be opened" action={actions}>
        <p role="alert">{problem.message}</p>
      </EmptyState>
    );
  }
  if (stored.loading) return <SkeletonRows rows={8} />;
  if (!plan && whyNot.update && whyNot.delete) {
    return (
      <EmptyState icon={<Lock />} title="This table can be browsed, but not changed">
        {whyNot.update}
      </EmptyState>
    );
  }
  const tried = [...query].filter(([key]) => key.startsWith(TRIAL_PREFIX));
  const trials = new Map([
    ...(stored.value?.trials ?? []),
    ...tried.map(([key, value]) => [key.slice(TRIAL_PREFIX.length), value] as const),
  ]);
  return <Builder {...builder} opening={toForm(plan ?? { version: 1, steps: [newStep(table)] }, trials)} />;
}

/**
 * Opens the plan that the address holds, and again whenever anything but the builder changes the address. It is read
 * here, in the browser, since after Back the server's part of the page is the one from before the plan was edited.
 */
export function BuilderPage(props: BuilderPageProps): ReactElement {
  const search = useSearchParams().toString();
  const [opened, setOpened] = useState({ search, count: 0 });
  const [own] = useState(() => createUrlWriteTracker(search));

  useEffect(() => {
    const present = new URLSearchParams(window.location.search).toString();
    if (own.isExternalNavigation(search, present)) setOpened(({ count }) => ({ search, count: count + 1 }));
  }, [search, own]);

  const writeUrl = (query: URLSearchParams): void => {
    const request = new URLSearchParams(opened.search).get("request");
    if (request !== null) query.set("request", request);
    own.wrote(query.toString());
    window.history.replaceState(null, "", `?${query}`);
  };
  return <OpenedPlan key={opened.count} {...props} search={opened.search} writeUrl={writeUrl} />;
}
