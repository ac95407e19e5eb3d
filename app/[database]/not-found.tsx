"use client";

import { SearchX } from "lucide-react";
import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { ButtonLink } from "@/components/ui/controls/button";
import { EmptyState } from "@/components/ui/feedback/empty-state";

export default function NotFound(): ReactElement {
  const home = <ButtonLink href={paths.home(useConsole().database)}>Go to the home page</ButtonLink>;
  return (
    <EmptyState wholePage icon={<SearchX />} title="There is no such page" action={home}>
      The address may be mistyped, or what it names may be gone or belong to another database.
    </EmptyState>
  );
}
