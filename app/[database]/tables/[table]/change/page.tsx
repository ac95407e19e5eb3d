import { Lock } from "lucide-react";
import type { ReactElement } from "react";
import { BuilderPage } from "@/components/builder/builder-page";
import { parseTableSegment, paths } from "@/components/client/paths";
import { ButtonLink } from "@/components/ui/controls/button";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { hasRole } from "@/server/auth/caller";
import { describeTarget } from "@/server/browse/describe-target";
import { secretColumnNames } from "@/server/drafts/stored-plan";
import { attempt } from "@/server/web/identify";
import { pageCaller } from "@/server/web/page";

export default async function ChangePage({
  params,
}: {
  params: Promise<{ database: string; table: string }>;
}): Promise<ReactElement> {
  const { database, table } = await params;
  const caller = await pageCaller(database);
  if (!hasRole(caller.actor, "operator")) {
    return (
      <EmptyState icon={<Lock />} title="Viewers cannot change rows">
        Ask an admin for the operator role in this database.
      </EmptyState>
    );
  }
  if (caller.actor.recipes) {
    const recipes = <ButtonLink href={paths.recipes(database)}>Open the recipes</ButtonLink>;
    return <EmptyState icon={<Lock />} title="You can run chosen recipes only" action={recipes} />;
  }
  const loaded = await attempt(async () => ({
    target: await describeTarget(caller, parseTableSegment(table)),
    secretNames: await secretColumnNames(caller),
  }));
  return loaded.ok ? <BuilderPage {...loaded.value} /> : <ProblemMessage problem={loaded.problem} className="m-6" />;
}
