"use client";

import { SearchX } from "lucide-react";
import type { ReactElement } from "react";
import { useConsole } from "@/components/shell/console";
import { paths } from "@/components/shell/paths";
import { ButtonLink } from "@/components/ui/button";
import { EmptyState } from "@/components/ui/empty-state";

export default function NotFound(): ReactElement {
  const home = <ButtonLink href={paths.home(useConsole().database)}>Go to the home page</ButtonLink>;
  return (
    <EmptyState wholePage icon={<SearchX />} title="There is no such page" action={home}>
      The address may be mistyped, or what it names may be gone or belong to another database.
    </EmptyState>
  );
}
