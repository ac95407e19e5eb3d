"use client";

import { AlertTriangle, Unplug } from "lucide-react";
import { useParams, useRouter } from "next/navigation";
import { type ReactElement, useCallback, useEffect, useRef, useTransition } from "react";
import { useStatus } from "@/components/client/queries/use-status";
import { Button } from "@/components/ui/controls/button";
import { EmptyState } from "@/components/ui/feedback/empty-state";

export interface PageErrorProps {
  error: Error & { digest?: string };
  reset: () => void;
}

/** A page that could not be drawn. Where the database was the cause, it says so, and comes back when that does. */
export function PageError({ error, reset }: PageErrorProps): ReactElement {
  const router = useRouter();
  const [trying, start] = useTransition();
  const status = useStatus(useParams<{ database: string }>().database, error);
  const retry = useCallback((): void => {
    start(() => {
      router.refresh();
      reset();
    });
  }, [router, reset]);
  const wasDown = useRef(false);
  useEffect(() => {
    if (wasDown.current && status?.ok) retry();
    wasDown.current = status?.ok === false;
  }, [status, retry]);

  const action = (
    <Button busy={trying} onClick={retry}>
      Try again
    </Button>
  );
  if (status?.ok === false) {
    return (
      <EmptyState wholePage icon={<Unplug />} title="This page is waiting for the database" action={action}>
        <p>{status.problem.message}</p>
        <p className="mt-2">It opens by itself once it can.</p>
      </EmptyState>
    );
  }
  return (
    <EmptyState wholePage icon={<AlertTriangle />} title="This page could not be shown" action={action}>
      Try again. If it keeps happening, the server’s log says why
      {error.digest && (
        <>
          , under <code className="font-mono text-xs">{error.digest}</code>
        </>
      )}
      .
    </EmptyState>
  );
}
