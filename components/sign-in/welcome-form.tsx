"use client";

import type { ReactElement } from "react";
import { acceptWelcomeAction } from "@/app/welcome/[token]/actions";
import { useAction } from "@/components/client/use-action";
import { Button } from "@/components/ui/controls/button";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { StandalonePage } from "@/components/ui/layout/standalone-page";
import { useHydrated } from "@/components/ui/use-hydrated";
import type { SignInMethods } from "@/server/auth/sign-in-methods";
import type { Welcome } from "@/server/people/welcome";
import { SignInForm } from "./sign-in-form";
import { SingleSignOnButton } from "./single-sign-on-button";

function wording({ kind, label, role }: Welcome): [title: string, description: string] {
  if (kind === "setup")
    return ["Welcome to Setwise", `Create the admin's account for ${label}. You can invite others afterwards.`];
  if (kind === "invitation") return [`Join ${label}`, `You are invited with the ${role} role.`];
  if (kind === "recovery") return ["Recover admin access", `This makes the account an admin of ${label}.`];
  return ["Choose a new password", "Wherever this account is signed in, it will be signed out."];
}

const VERBS = { account: "Create account", password: "Set password", consent: "Accept invitation" };

export function WelcomeForm({
  token,
  welcome,
  ways,
}: {
  token: string;
  welcome: Welcome;
  ways: SignInMethods;
}): ReactElement {
  const { run, busy, problem } = useAction();
  const ready = useHydrated();
  const { asks, email, kind } = welcome;
  const [title, description] = wording(welcome);
  const here = `/welcome/${token}`;
  if (asks === "sign-in") {
    return (
      <StandalonePage title={title} description={`${description} Sign in as ${email} to accept.`}>
        <SignInForm ways={{ ...ways, demo: false }} email={email ?? undefined} next={here} />
      </StandalonePage>
    );
  }
  const errorAt = (field: string): string | undefined => (problem?.path?.[0] === field ? problem.message : undefined);
  return (
    <StandalonePage title={title} description={description}>
      {asks === "account" && kind === "invitation" && ways.provider && (
        <SingleSignOnButton provider={ways.provider} next={here} />
      )}
      <form
        method="post"
        className="flex flex-col gap-4"
        onSubmit={(event) => {
          event.preventDefault();
          const fields = Object.fromEntries(new FormData(event.currentTarget));
          void run(() => acceptWelcomeAction(token, fields));
        }}
      >
        {!problem?.path?.length && <ProblemMessage problem={problem} />}
        {asks === "account" && (
          <Field label="Your name" error={errorAt("name")}>
            <Input name="name" autoComplete="name" required autoFocus />
          </Field>
        )}
        <Field label="E-mail address" error={errorAt("email")}>
          <Input
            name="email"
            type="email"
            autoComplete="username"
            required
            defaultValue={email ?? ""}
            readOnly={email !== null}
            className="read-only:bg-subtle"
          />
        </Field>
        {asks !== "consent" && (
          <Field label="Password" hint="At least 12 characters." error={errorAt("password")}>
            <Input
              name="password"
              type="password"
              autoComplete="new-password"
              required
              autoFocus={asks === "password"}
            />
          </Field>
        )}
        <Button type="submit" variant="primary" size="lg" busy={busy} disabled={!ready}>
          {VERBS[asks]}
        </Button>
      </form>
    </StandalonePage>
  );
}
