"use client";

import { type ReactElement, useEffect, useState } from "react";
import { onSignedOut } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { readStatus } from "@/components/client/queries/use-status";
import { SignInForm } from "@/components/sign-in/sign-in-form";
import { Dialog } from "@/components/ui/overlays/dialog";
import type { SignInMethods } from "@/server/auth/sign-in-methods";

/** Opens over the page when a call finds the sign-in gone, so that nothing typed is lost. The call is then repeated. */
export function SignInAgain({ methods, email }: { methods: SignInMethods; email: string }): ReactElement | null {
  const { database } = useConsole();
  const [waiting, setWaiting] = useState<{ answer: (signedIn: boolean) => void }>();
  const end = (signedIn: boolean): void => {
    waiting?.answer(signedIn);
    setWaiting((now) => (now === waiting ? undefined : now));
  };
  useEffect(() => {
    onSignedOut(() => new Promise((answer) => setWaiting({ answer })));
    return () => onSignedOut(undefined);
  }, []);
  useEffect(() => {
    if (!waiting) return;
    // They may sign in in another tab, as single sign-on does.
    const check = async (): Promise<void> => {
      if ((await readStatus(database)).ok) end(true);
    };
    window.addEventListener("focus", check);
    return () => window.removeEventListener("focus", check);
  });

  if (!waiting) return null;
  return (
    <Dialog
      open
      onOpenChange={() => end(false)}
      size="sm"
      title="Sign in again"
      description="Your sign-in has ended. What you typed is still here."
    >
      <SignInForm methods={methods} email={email} onDone={() => end(true)} />
    </Dialog>
  );
}
