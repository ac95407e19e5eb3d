"use client";

import { KeyRound } from "lucide-react";
import type { ReactElement } from "react";
import { singleSignOnAction } from "@/app/sign-in/actions";
import { useAction } from "@/components/client/use-action";
import { Button, buttonClass } from "@/components/ui/controls/button";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { useHydrated } from "@/components/ui/use-hydrated";

export function SingleSignOnButton({ provider, next }: { provider: string; next?: string }): ReactElement {
  const { run, busy, problem } = useAction();
  const ready = useHydrated();
  const start = async (): Promise<void> => {
    const outcome = await run(() => singleSignOnAction(next));
    if (outcome.ok) location.assign(outcome.value);
  };
  if (next === undefined) {
    return (
      <a href="/sign-in" target="_blank" rel="noopener" className={buttonClass({ size: "lg" })}>
        <KeyRound />
        Use {provider} in a new tab
      </a>
    );
  }
  return (
    <>
      <Button size="lg" busy={busy} disabled={!ready} onClick={start}>
        <KeyRound />
        Continue with {provider}
      </Button>
      <ProblemMessage problem={problem} inline />
    </>
  );
}
