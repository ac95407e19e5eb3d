import type { Metadata } from "next";
import type { ReactElement } from "react";
import { Invitations } from "@/components/people/invitations";
import { Members } from "@/components/people/members";
import { listPeople } from "@/server/people/people";
import { listRecipes } from "@/server/recipes/read";
import { pageCaller } from "@/server/web/page";

export const metadata: Metadata = { title: "People" };

export default async function PeoplePage({ params }: { params: Promise<{ database: string }> }): Promise<ReactElement> {
  const caller = await pageCaller((await params).database, "admin");
  const [{ members, invitations, accountsKeptIn }, recipes] = await Promise.all([
    listPeople(caller),
    listRecipes(caller),
  ]);
  return (
    <>
      <Members
        members={members}
        accountsKeptIn={accountsKeptIn}
        recipes={recipes.map(({ id, name }) => ({ id, name }))}
      />
      {invitations.length > 0 && <Invitations invitations={invitations} />}
    </>
  );
}
