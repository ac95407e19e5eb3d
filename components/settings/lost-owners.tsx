"use client";

import { useRouter } from "next/navigation";
import { type ReactElement, useState } from "react";
import { deletePolicy, movePolicy } from "@/app/[database]/settings/policy/actions";
import { settleRule } from "@/app/[database]/settings/tables/actions";
import { useConsole } from "@/components/client/console";
import { useAction } from "@/components/client/use-action";
import { Button } from "@/components/ui/controls/button";
import { Combobox } from "@/components/ui/controls/combobox";
import { Badge } from "@/components/ui/feedback/badge";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Card } from "@/components/ui/layout/card";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import { toast } from "@/components/ui/overlays/toast";
import { tableName } from "@/components/values/table-name";
import { counted } from "@/server/kernel/counted";
import type { Outcome } from "@/server/kernel/refusal";
import type { TableName } from "@/server/plan/types";
import type { LostPolicy } from "@/server/policy/set-policy";
import type { LostRule } from "@/server/rules/lost-rules";

interface LostOwnerProps {
  kind: "rule" | "policy";
  owner: string;
  words: string;
  candidates: string[];
  /** Takes the position of a candidate, or null to drop it. */
  settle: (candidate: number | null) => Promise<Outcome<void>>;
}

const NAMED_AT_MOST = 4;

function listed(names: string[]): string {
  const rest = names.length - NAMED_AT_MOST;
  const shown = rest > 0 ? [...names.slice(0, NAMED_AT_MOST), counted(rest, "other")] : names;
  return new Intl.ListFormat("en-GB").format(shown);
}

function LostOwner({ kind, owner, words, candidates, settle }: LostOwnerProps): ReactElement {
  const router = useRouter();
  const [chosen, setChosen] = useState<string | null>(null);
  const [reassigning, dropping] = [useAction(), useAction()];
  const send = async (candidate: number | null): Promise<void> => {
    const { run } = candidate === null ? dropping : reassigning;
    if (!(await run(() => settle(candidate))).ok) return;
    toast(`The ${kind} of ${owner} was ${candidate === null ? "dropped" : "reassigned"}`, "success");
    router.refresh();
  };
  return (
    <li className="flex flex-col gap-2 px-4 py-2.5">
      <div className="flex flex-wrap items-center gap-2">
        <div className="wrap-anywhere min-w-0 grow basis-72">
          <p className="font-medium">
            {owner} <Badge tone="warning">Lost {kind}</Badge>
          </p>
          <p className="text-muted">
            {words} For now this holds for {listed(candidates)}.
          </p>
        </div>
        <Combobox
          label={`What ${owner} is called now, for its ${kind}`}
          placeholder="It is now…"
          className="w-52"
          value={chosen}
          options={candidates.map((label, at) => ({ value: String(at), label }))}
          onChange={setChosen}
        />
        <Button
          disabled={chosen === null}
          busy={reassigning.busy}
          aria-label={`Reassign the ${kind} of ${owner}`}
          onClick={() => send(Number(chosen))}
        >
          Reassign
        </Button>
        <Dialog
          size="sm"
          title={`Drop the ${kind} of ${owner}?`}
          description={`Do this if ${owner} no longer exists under any name. The ${kind} then stops guarding ${listed(candidates)} in its place.`}
          trigger={
            <Button variant="ghost" aria-label={`Drop the ${kind} of ${owner}`}>
              Drop
            </Button>
          }
        >
          <ProblemMessage problem={dropping.problem} />
          <DialogActions>
            <Button variant="danger" busy={dropping.busy} onClick={() => send(null)}>
              Drop
            </Button>
          </DialogActions>
        </Dialog>
      </div>
      <ProblemMessage problem={reassigning.problem} />
    </li>
  );
}

function placeName({ table, column }: { table: TableName; column: string | null }): string {
  return column === null ? tableName(table) : `${tableName(table)}.${column}`;
}

export function LostOwners({ rules, policies }: { rules: LostRule[]; policies: LostPolicy[] }): ReactElement | null {
  const { database } = useConsole();
  if (rules.length + policies.length === 0) return null;
  return (
    <Card
      flush
      title="Say where these belong"
      description="Their table or column went missing in a restore or a rebuild, and Setwise cannot tell whether it was renamed or dropped."
    >
      <ul className="divide-y">
        {rules.map((lost) => (
          <LostOwner
            key={JSON.stringify([lost.rule, lost.candidates])}
            kind="rule"
            owner={placeName(lost)}
            words={`The rule says that ${lost.words}.`}
            candidates={lost.candidates.map(placeName)}
            settle={(at) =>
              settleRule(database, { rule: lost.rule, to: at === null ? null : (lost.candidates[at] ?? null) })
            }
          />
        ))}
        {policies.map(({ id, table, words, candidates }) => (
          <LostOwner
            key={JSON.stringify([id, candidates])}
            kind="policy"
            owner={tableName(table)}
            words={words}
            candidates={candidates.map(tableName)}
            settle={(at) => {
              const to = at === null ? undefined : candidates[at];
              return to ? movePolicy(database, id, to) : deletePolicy(database, id);
            }}
          />
        ))}
      </ul>
    </Card>
  );
}
