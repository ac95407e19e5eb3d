import type { Metadata } from "next";
import { redirect } from "next/navigation";
import type { ReactElement } from "react";
import { Unavailable } from "@/components/frame/unavailable";
import { SignInForm } from "@/components/sign-in/sign-in-form";
import { Callout } from "@/components/ui/feedback/callout";
import { StandalonePage } from "@/components/ui/layout/standalone-page";
import { ownPath } from "@/server/auth/origin";
import { signedInPerson } from "@/server/auth/session";
import { signInMethods } from "@/server/auth/sign-in-methods";
import { describeFailure } from "@/server/auth/single-sign-on";
import { accountsDatabase } from "@/server/db/registry";
import { setupLinkIsNeeded } from "@/server/people/first-admin";
import { servePublic } from "@/server/web/identify";

export const metadata: Metadata = { title: "Sign in" };

export default async function SignInPage(props: {
  searchParams: Promise<Record<string, unknown>>;
}): Promise<ReactElement> {
  const { next, error } = await props.searchParams;
  const found = await servePublic(async (headers) => {
    if (await signedInPerson(headers)) redirect(ownPath(next));
    return { methods: signInMethods(headers), fresh: await setupLinkIsNeeded(await accountsDatabase()) };
  });
  if (!found.ok) return <Unavailable problem={found.problem} />;
  const { methods, fresh } = found.value;
  return (
    <StandalonePage
      title={methods.demo ? "Try Setwise" : "Sign in to Setwise"}
      description={methods.demo && "A demo shop on this machine. Change whatever you like."}
    >
      {fresh && (
        <Callout tone="accent" title="There is no admin yet">
          Open the one-time link that Setwise printed when it started.
        </Callout>
      )}
      {error !== undefined && (
        <Callout tone="danger" role="alert">
          {describeFailure(String(error))}
        </Callout>
      )}
      <SignInForm methods={methods} next={ownPath(next)} />
    </StandalonePage>
  );
}
