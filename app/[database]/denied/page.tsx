import { Lock } from "lucide-react";
import type { Metadata } from "next";
import { redirect } from "next/navigation";
import type { ReactElement } from "react";
import { paths } from "@/components/client/paths";
import { ButtonLink } from "@/components/ui/controls/button";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { hasRole } from "@/server/auth/caller";
import { ROLES } from "@/server/inputs/roles";
import { pageCaller } from "@/server/web/page";

export const metadata: Metadata = { title: "Not allowed" };

interface DeniedProps {
  params: Promise<{ database: string }>;
  searchParams: Promise<{ needs?: string }>;
}

export default async function DeniedPage({ params, searchParams }: DeniedProps): Promise<ReactElement> {
  const { actor, database } = await pageCaller((await params).database);
  const { needs } = await searchParams;
  const role = ROLES.find((each) => each === needs) ?? "admin";
  const home = paths.home(database.name);
  if (hasRole(actor, role)) redirect(home);
  return (
    <EmptyState
      wholePage
      icon={<Lock />}
      title={`That page needs the ${role} role`}
      action={<ButtonLink href={home}>Go to the home page</ButtonLink>}
    >
      Yours in this database is {actor.role}. An admin can change it.
    </EmptyState>
  );
}
