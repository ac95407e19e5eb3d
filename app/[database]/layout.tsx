import { headers } from "next/headers";
import { notFound } from "next/navigation";
import type { ReactElement, ReactNode } from "react";
import { ConsoleProvider } from "@/components/client/console";
import { Frame } from "@/components/frame/frame";
import { Unavailable } from "@/components/frame/unavailable";
import { signInMethods } from "@/server/auth/sign-in-methods";
import { configuredDatabases } from "@/server/db/registry";
import { attempt, identify } from "@/server/web/identify";
import { pageTimeZone, redirectToSignIn } from "@/server/web/page";

interface LayoutProps {
  params: Promise<{ database: string }>;
  children: ReactNode;
}

export default async function DatabaseLayout({ params, children }: LayoutProps): Promise<ReactElement> {
  const { database } = await params;
  const found = await identify(database);
  if (!found.ok && found.problem.code === "signed-out") await redirectToSignIn();
  const databases = configuredDatabases();
  const current = databases.find(({ name }) => name === database) ?? notFound();
  const away = { label: current.label, others: databases.filter((other) => other !== current) };
  // With the accounts out of reach, this may be anybody.
  if (!found.ok) return <Unavailable problem={found.problem} {...(found.problem.code === "unavailable" ? {} : away)} />;

  const zone = await attempt(() => pageTimeZone(found.value));
  if (!zone.ok) return <Unavailable problem={zone.problem} {...away} />;
  const { actor, person } = found.value;
  return (
    <ConsoleProvider value={{ database, actor, timeZone: zone.value, databases }}>
      <Frame current={current} email={person.email} methods={signInMethods(await headers())}>
        {children}
      </Frame>
    </ConsoleProvider>
  );
}
