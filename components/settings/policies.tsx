"use client";

import { Plus, ShieldCheck } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactElement, useMemo, useState } from "react";
import { deletePolicy } from "@/app/[database]/settings/policy/actions";
import { useConsole } from "@/components/client/console";
import { parseTableSegment, tableSegment } from "@/components/client/paths";
import { useAction } from "@/components/client/use-action";
import { Button } from "@/components/ui/controls/button";
import { Combobox } from "@/components/ui/controls/combobox";
import { Badge } from "@/components/ui/feedback/badge";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Card } from "@/components/ui/layout/card";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import { tableName } from "@/components/values/table-name";
import type { TableName } from "@/server/plan/types";
import type { PolicyTerms } from "@/server/policy/judge";
import type { PolicySettings } from "@/server/policy/set-policy";
import { PolicyForm } from "./policy-form";

function RemovePolicy({ id, table }: { id: number; table: TableName }): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const { run, busy, problem } = useAction();
  const remove = async (): Promise<void> => {
    if ((await run(() => deletePolicy(database, id, table))).ok) router.refresh();
  };
  return (
    <Dialog
      size="sm"
      title={`Remove the policy of ${tableName(table)}?`}
      description="The database’s policy will hold for it again."
      trigger={
        <Button size="sm" variant="ghost" aria-label={`Remove the policy of ${tableName(table)}`}>
          Remove
        </Button>
      }
    >
      <ProblemMessage problem={problem} />
      <DialogActions>
        <Button variant="danger" busy={busy} onClick={remove}>
          Remove
        </Button>
      </DialogActions>
    </Dialog>
  );
}

export function Policies({ settings }: { settings: PolicySettings }): ReactElement {
  const [editing, setEditing] = useState<{ table: TableName; terms: PolicyTerms } | null>(null);
  const options = useMemo(
    () => settings.choices.map((table) => ({ value: tableSegment(table), label: tableName(table) })),
    [settings.choices],
  );
  const add = (
    <Combobox
      label="Table"
      value={null}
      options={options}
      onChange={(segment) =>
        setEditing({ table: parseTableSegment(segment), terms: { ...settings.database, always: true } })
      }
      trigger={
        <Button>
          <Plus aria-hidden />
          Add a table
        </Button>
      }
    />
  );
  return (
    <>
      <Card
        title="This database"
        description="For every table with no policy of its own. It binds admins, undo and the command line too."
      >
        <PolicyForm
          key={JSON.stringify(settings.database)}
          table={null}
          terms={settings.database}
          foot={(busy) => (
            <Button type="submit" variant="primary" className="self-start" busy={busy}>
              Save
            </Button>
          )}
        />
      </Card>
      <Card
        flush
        title="Tables"
        description="A table’s own policy takes the place of the database’s, cap included."
        actions={add}
      >
        {settings.tables.length === 0 && <EmptyState icon={<ShieldCheck />} title="No table has a policy of its own" />}
        <ul className="divide-y">
          {settings.tables.map(({ id, table, gone, terms, words }) => (
            <li key={`${id} ${tableSegment(table)}`} className="flex items-center gap-2 px-4 py-2.5">
              <div className="wrap-anywhere min-w-0 flex-1">
                <p className="font-medium">
                  {tableName(table)} {gone && <Badge tone="warning">No such table now</Badge>}
                </p>
                <p className="text-muted">{words}</p>
              </div>
              {!gone && (
                <Button
                  size="sm"
                  aria-label={`Edit the policy of ${tableName(table)}`}
                  onClick={() => setEditing({ table, terms })}
                >
                  Edit
                </Button>
              )}
              <RemovePolicy id={id} table={table} />
            </li>
          ))}
        </ul>
      </Card>
      {editing && (
        <Dialog open title={`Policy of ${tableName(editing.table)}`} onOpenChange={() => setEditing(null)}>
          <PolicyForm
            {...editing}
            onSaved={() => setEditing(null)}
            foot={(busy) => (
              <DialogActions>
                <Button type="submit" variant="primary" busy={busy}>
                  Save
                </Button>
              </DialogActions>
            )}
          />
        </Dialog>
      )}
    </>
  );
}
