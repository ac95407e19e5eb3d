"use client";

import { useParams, useRouter } from "next/navigation";
import { type ReactElement, useCallback } from "react";
import type { DatabaseBadge } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useLiveQuery } from "@/components/client/queries/use-live-query";
import { readStatus } from "@/components/client/queries/use-status";
import { signOut } from "@/components/client/sign-out";
import { Button, ButtonLink } from "@/components/ui/controls/button";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Spinner } from "@/components/ui/feedback/spinner";
import { StandalonePage } from "@/components/ui/layout/standalone-page";
import type { Problem } from "@/server/kernel/refusal";
import { hasCode } from "@/server/kernel/refusal";
import { DatabaseIcon } from "./database-icon";

const POLL_MS = 3000;

interface UnavailableProps {
  problem: Problem;
  label?: string;
  /** Databases to go to instead. */
  others?: DatabaseBadge[];
}

/** A database that cannot be entered. The page keeps asking, and opens it as soon as it can. */
export function Unavailable({ problem, label = "The database", others = [] }: UnavailableProps): ReactElement {
  const router = useRouter();
  const { database } = useParams<{ database?: string }>();
  const refreshIfChanged = useCallback(async () => {
    const status = database === undefined ? null : await readStatus(database);
    if (status?.ok !== false || !hasCode(status.problem, problem.code, "network")) router.refresh();
    return status;
  }, [database, problem.code, router]);
  useLiveQuery(refreshIfChanged, { delayMs: POLL_MS, pollMs: () => POLL_MS });

  const barred = problem.code === "no-access";
  return (
    <StandalonePage
      title={barred ? `You have no access to ${label}` : `${label} is not available`}
      description={barred && problem.message}
    >
      {!barred && <ProblemMessage problem={problem} />}
      <div className="flex justify-center">
        <Spinner label="This page opens by itself once it can." />
      </div>
      {others.length > 0 && (
        <nav aria-label="Other databases" className="flex flex-col border-t pt-3">
          <p className="px-2 pb-1 text-muted text-xs">Other databases</p>
          {others.map((other) => (
            <ButtonLink
              key={other.name}
              href={paths.home(other.name)}
              prefetch={false}
              variant="ghost"
              className="justify-start gap-2 px-2 text-ink"
            >
              <DatabaseIcon database={other} />
              <span className="truncate">{other.label}</span>
            </ButtonLink>
          ))}
        </nav>
      )}
      {barred && <Button onClick={signOut}>Sign out</Button>}
    </StandalonePage>
  );
}
