import type { Metadata } from "next";
import type { ReactElement } from "react";
import { Porch } from "@/components/shell/porch";
import { Unavailable } from "@/components/shell/unavailable";
import { WelcomeForm } from "@/components/shell/welcome-form";
import { ButtonLink } from "@/components/ui/button";
import { servePublic } from "@/server/auth/door";
import { waysIn } from "@/server/auth/ways-in";
import { readWelcome } from "@/server/auth/welcome";

export const metadata: Metadata = { title: "Welcome" };

export default async function WelcomePage({ params }: { params: Promise<{ token: string }> }): Promise<ReactElement> {
  const { token } = await params;
  const found = await servePublic(async (headers) => ({
    welcome: await readWelcome(headers, token),
    ways: waysIn(headers),
  }));
  if (found.ok) return <WelcomeForm token={token} {...found.value} />;
  if (found.problem.code !== "dead-link") return <Unavailable problem={found.problem} />;
  return (
    <Porch title="This link no longer works" description={found.problem.message}>
      <ButtonLink href="/" size="lg">
        Go to Setwise
      </ButtonLink>
    </Porch>
  );
}
