"use client";

import { ChevronRight } from "lucide-react";
import { type ReactElement, useState } from "react";
import { demoSignInAction, signInAction } from "@/app/sign-in/actions";
import { ROLE_DESCRIPTIONS } from "@/components/client/roles";
import { useAction } from "@/components/client/use-action";
import { useActionForm } from "@/components/client/use-action-form";
import { cn } from "@/components/ui/cn";
import { Button } from "@/components/ui/controls/button";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { useHydrated } from "@/components/ui/use-hydrated";
import type { SignInMethods } from "@/server/auth/sign-in-methods";
import { signInInput } from "@/server/inputs/account";
import type { Role } from "@/server/inputs/roles";
import { SingleSignOnButton } from "./single-sign-on-button";

interface SignInFormProps {
  methods: SignInMethods;
  email?: string;
  /** Where single sign-on comes back to. Without it, that happens in another tab and this page stays as it is. */
  next?: string;
  /** A sign-in draws the page again by itself, so most callers need none. */
  onDone?: () => void;
}

export function SignInForm({ methods, email, next, onDone }: SignInFormProps): ReactElement {
  const action = useAction();
  const { register, submit, busy, errorAt, problem } = useActionForm({
    schema: signInInput,
    fields: ["email", "password"],
    action,
    send: signInAction,
    onDone: () => onDone?.(),
  });
  const ready = useHydrated();
  const [byPassword, setByPassword] = useState(!methods.demo);
  const continueAs = async (role: Role): Promise<void> => {
    if ((await action.run(() => demoSignInAction(role))).ok) onDone?.();
  };
  return (
    <div className="flex flex-col gap-4">
      <ProblemMessage problem={problem} />
      {methods.demo && (
        <div className="flex flex-col gap-2">
          {ROLE_DESCRIPTIONS.map(({ role, can }) => (
            <button
              key={role}
              type="button"
              disabled={busy || !ready}
              onClick={() => continueAs(role)}
              className={cn(
                "flex items-center justify-between gap-3 rounded-lg border px-3 py-2 text-left",
                role === "admin" ? "border-accent/40 bg-accent-soft hover:border-accent" : "hover:bg-hover",
              )}
            >
              <span>
                <span className="block font-medium">Continue as {role}</span>
                <span className="block text-muted text-xs">{can}</span>
              </span>
              <ChevronRight aria-hidden className="text-muted" />
            </button>
          ))}
        </div>
      )}
      {methods.provider && <SingleSignOnButton provider={methods.provider} next={next} />}
      {byPassword ? (
        <form
          method="post"
          className={cn("flex flex-col gap-4", (methods.demo || methods.provider) && "border-t pt-4")}
          noValidate
          onSubmit={submit}
        >
          <Field label="E-mail address" error={errorAt("email")}>
            <Input
              {...register("email")}
              type="email"
              autoComplete="username"
              defaultValue={email}
              required
              autoFocus={!email}
            />
          </Field>
          <Field label="Password" hint="Forgotten it? An admin can give you a reset link." error={errorAt("password")}>
            <Input
              {...register("password")}
              type="password"
              autoComplete="current-password"
              required
              autoFocus={Boolean(email)}
            />
          </Field>
          <Button type="submit" variant="primary" size="lg" busy={busy} disabled={!ready}>
            Sign in
          </Button>
        </form>
      ) : (
        <Button variant="ghost" disabled={!ready} onClick={() => setByPassword(true)}>
          Use a password
        </Button>
      )}
    </div>
  );
}
