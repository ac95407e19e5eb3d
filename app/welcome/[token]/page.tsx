import type { Metadata } from "next";
import type { ReactElement } from "react";
import { Unavailable } from "@/components/frame/unavailable";
import { WelcomeForm } from "@/components/sign-in/welcome-form";
import { ButtonLink } from "@/components/ui/controls/button";
import { StandalonePage } from "@/components/ui/layout/standalone-page";
import { signInMethods } from "@/server/auth/sign-in-methods";
import { readWelcome } from "@/server/people/welcome";
import { servePublic } from "@/server/web/identify";

export const metadata: Metadata = { title: "Welcome" };

export default async function WelcomePage({ params }: { params: Promise<{ token: string }> }): Promise<ReactElement> {
  const { token } = await params;
  const found = await servePublic(async (headers) => ({
    welcome: await readWelcome(headers, token),
    methods: signInMethods(headers),
  }));
  if (found.ok) return <WelcomeForm token={token} {...found.value} />;
  if (found.problem.code !== "dead-link") return <Unavailable problem={found.problem} />;
  return (
    <StandalonePage title="This link no longer works" description={found.problem.message}>
      <ButtonLink href="/" size="lg">
        Go to Setwise
      </ButtonLink>
    </StandalonePage>
  );
}
