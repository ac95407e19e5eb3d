"use client";

import { Sigma } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactElement, useOptimistic, useState, useTransition } from "react";
import { setFunctionAllowed } from "@/app/[database]/settings/functions/actions";
import { useConsole } from "@/components/client/console";
import { useAction } from "@/components/client/use-action";
import { SearchInput } from "@/components/ui/controls/input";
import { Switch } from "@/components/ui/controls/switch";
import { Badge } from "@/components/ui/feedback/badge";
import { Callout } from "@/components/ui/feedback/callout";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Card } from "@/components/ui/layout/card";
import { Pager } from "@/components/ui/layout/pager";
import type { OwnFunction } from "@/server/formulas/own-functions";

const PAGE = 50;

function FunctionRow({ own }: { own: OwnFunction }): ReactElement {
  const { schema, name } = own;
  const { database } = useConsole();
  const router = useRouter();
  const { run, problem } = useAction();
  const [allowed, showAllowed] = useOptimistic(own.allowed);
  const [, startTransition] = useTransition();
  const change = (next: boolean): void =>
    startTransition(async () => {
      showAllowed(next);
      await run(() => setFunctionAllowed(database, { schema, name, allowed: next }));
      startTransition(() => router.refresh());
    });
  return (
    <li className="flex items-start gap-4 px-4 py-3">
      <div className="grid min-w-0 flex-1 gap-1">
        <p className="flex flex-wrap items-center gap-2">
          <span className="wrap-anywhere font-medium font-mono">
            {schema === "public" ? name : `${schema}.${name}`}
          </span>
          {own.extension && <Badge>{own.extension}</Badge>}
          {own.volatile && <Badge tone="warning">Volatile: may write, and cannot filter</Badge>}
          {own.securityDefiner && <Badge tone="danger">Runs with its owner's rights</Badge>}
          {own.signatures.length === 0 && <Badge>No longer exists</Badge>}
        </p>
        {own.signatures.map((signature) => (
          <code key={signature} className="wrap-anywhere text-muted text-xs">
            {signature}
          </code>
        ))}
        {own.comment && <p className="wrap-anywhere text-muted">{own.comment}</p>}
        <ProblemMessage problem={problem} inline />
      </div>
      <Switch aria-label={`Allow ${schema}.${name}`} checked={allowed} onCheckedChange={change} />
    </li>
  );
}

export function FunctionList({ functions }: { functions: OwnFunction[] }): ReactElement {
  const [{ search, offset }, setView] = useState({ search: "", offset: 0 });
  const found = functions.filter(({ schema, name }) =>
    `${schema}.${name}`.toLowerCase().includes(search.trim().toLowerCase()),
  );
  return (
    <>
      <Callout tone="warning" title="Setwise cannot see inside a function">
        One that you allow can read hidden tables and masked columns, and what it writes is not journalled. Allow only
        those that compute a result from their arguments.
      </Callout>
      <Card
        flush
        title="Functions in formulas"
        description="PostgreSQL's pure functions are always allowed. These are the database's own."
        actions={
          functions.length > 0 && (
            <SearchInput
              label="Find a function"
              value={search}
              onChange={({ target }) => setView({ search: target.value, offset: 0 })}
            />
          )
        }
        footer={
          found.length > PAGE && (
            <Pager
              offset={offset}
              limit={PAGE}
              total={found.length}
              onPage={(next) => setView({ search, offset: next })}
            />
          )
        }
      >
        {found.length === 0 ? (
          <EmptyState
            icon={<Sigma />}
            title={search ? "No function has that name" : "This database has no functions of its own"}
          />
        ) : (
          <ul className="divide-y">
            {found.slice(offset, offset + PAGE).map((own) => (
              <FunctionRow key={JSON.stringify([own.schema, own.name])} own={own} />
            ))}
          </ul>
        )}
      </Card>
    </>
  );
}
