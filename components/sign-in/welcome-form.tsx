"use client";

import type { ReactElement } from "react";
import type { z } from "zod";
import { acceptWelcomeAction } from "@/app/welcome/[token]/actions";
import { useActionForm } from "@/components/client/use-action-form";
import { Button } from "@/components/ui/controls/button";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { StandalonePage } from "@/components/ui/layout/standalone-page";
import { useHydrated } from "@/components/ui/use-hydrated";
import type { SignInMethods } from "@/server/auth/sign-in-methods";
import { newAccountInput } from "@/server/inputs/account";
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

type Values = Partial<z.input<typeof newAccountInput>>;

function schemaFor(asks: Welcome["asks"]): z.ZodType<Values, Values> {
  if (asks === "account") return newAccountInput;
  return newAccountInput.pick(asks === "password" ? { password: true } : {});
}

export function WelcomeForm({
  token,
  welcome,
  methods,
}: {
  token: string;
  welcome: Welcome;
  methods: SignInMethods;
}): ReactElement {
  const ready = useHydrated();
  const { asks, email, kind } = welcome;
  const { register, submit, busy, errorAt, problem } = useActionForm({
    schema: schemaFor(asks),
    fields: asks === "account" ? ["name", "email", "password"] : ["email", "password"],
    send: (input) => acceptWelcomeAction(token, input),
  });
  const [title, description] = wording(welcome);
  const here = `/welcome/${token}`;
  if (asks === "sign-in") {
    return (
      <StandalonePage title={title} description={`${description} Sign in as ${email} to accept.`}>
        <SignInForm methods={{ ...methods, demo: false }} email={email ?? undefined} next={here} />
      </StandalonePage>
    );
  }
  return (
    <StandalonePage title={title} description={description}>
      {asks === "account" && kind === "invitation" && methods.provider && (
        <SingleSignOnButton provider={methods.provider} next={here} />
      )}
      <form method="post" className="flex flex-col gap-4" noValidate onSubmit={submit}>
        <ProblemMessage problem={problem} />
        {asks === "account" && (
          <Field label="Your name" error={errorAt("name")}>
            <Input {...register("name")} autoComplete="name" required autoFocus />
          </Field>
        )}
        <Field label="E-mail address" error={errorAt("email")}>
          <Input
            {...register("email")}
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
              {...register("password")}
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
