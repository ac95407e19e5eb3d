"use client";

import { ChevronLeft } from "lucide-react";
import { useRouter } from "next/navigation";
import type { ReactElement } from "react";
import { saveRules } from "@/app/[database]/settings/tables/actions";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { converted, useActionForm } from "@/components/client/use-action-form";
import { Button, ButtonLink } from "@/components/ui/controls/button";
import { Field } from "@/components/ui/controls/field";
import { Segmented } from "@/components/ui/controls/segmented";
import { Select } from "@/components/ui/controls/select";
import { Switch } from "@/components/ui/controls/switch";
import { Callout } from "@/components/ui/feedback/callout";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Card } from "@/components/ui/layout/card";
import { toast } from "@/components/ui/overlays/toast";
import { tableName } from "@/components/values/table-name";
import { rulesInput } from "@/server/inputs/rules";
import type { RuleChoices, RuleSettings } from "@/server/rules/read-rules";
import { ColumnRules } from "./column-rules";

const ACCESS = [
  { value: "changeable", label: "Changeable", hint: "Operators may change its rows." },
  {
    value: "read-only",
    label: "Read-only",
    hint: "It can be browsed and used in filters. No change or cascade may touch it.",
  },
  {
    value: "hidden",
    label: "Hidden",
    hint: "It is listed nowhere, no formula may read it, and no change or cascade may touch it.",
  },
] as const;

export function RulesForm({ settings }: { settings: RuleSettings }): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const { table, version } = settings;
  const { watch, setValue, reset, submit, busy, problem } = useActionForm({
    schema: converted((choices: RuleChoices) => ({ table, version, ...choices }), rulesInput),
    defaultValues: settings.choices,
    // The page is long, so every error goes beside the Save button, which stays in sight.
    fields: [],
    send: (input) => saveRules(database, input),
    onDone: () => {
      toast("Rules saved", "success");
      router.refresh();
    },
  });
  const choices = watch();
  const dirty = JSON.stringify(choices) !== JSON.stringify(settings.choices);
  const newlyUnaudited = choices.columns.some(
    (column, at) => column.unaudited && !settings.choices.columns[at]?.unaudited,
  );
  return (
    <>
      <ButtonLink
        variant="ghost"
        size="sm"
        className="-my-2 -ml-2 self-start"
        href={paths.settings(database, "tables")}
      >
        <ChevronLeft aria-hidden />
        All tables
      </ButtonLink>
      {settings.hiddenAnyway && (
        <Callout title="This view is hidden, whatever is chosen here">
          It reads a table that is hidden or has masked columns.
        </Callout>
      )}
      <Card
        title={tableName(table)}
        description={settings.kind === "partitioned" && "These rules hold for its partitions too."}
      >
        <div className="flex flex-col gap-4">
          <div className="flex flex-col gap-1.5">
            <span className="font-medium">Access</span>
            <Segmented
              label="Access"
              value={choices.access}
              onChange={(access) => setValue("access", access)}
              options={ACCESS}
            />
            <p className="text-muted text-xs">{ACCESS.find(({ value }) => value === choices.access)?.hint}</p>
          </div>
          {choices.access === "changeable" && (
            <Switch
              label="Allow deletes"
              hint="Off, it also refuses a delete elsewhere that would cascade to this table."
              checked={choices.deletable}
              onCheckedChange={(deletable) => setValue("deletable", deletable)}
            />
          )}
          <Field label="Display column" hint="Names a row in diffs, and beside foreign keys that lead here.">
            <Select
              className="w-72"
              value={choices.displayColumn ?? ""}
              onChange={(event) => setValue("displayColumn", event.target.value || null)}
            >
              <option value="">
                Automatic{settings.choices.displayColumn === null && ` (${settings.displayColumn ?? "none"})`}
              </option>
              {choices.columns.map(({ name, masked, unaudited }) => (
                <option key={name} value={name} disabled={masked || unaudited}>
                  {name}
                </option>
              ))}
            </Select>
          </Field>
        </div>
      </Card>
      <ColumnRules
        columns={choices.columns}
        facts={settings.columns}
        onChange={(columns) => setValue("columns", columns)}
      />
      {newlyUnaudited && (
        <Callout tone="warning" title="“Not audited” holds from now on">
          Values that earlier runs journalled stay until retention drops them or their row is erased.
        </Callout>
      )}
      {(dirty || problem) && (
        <div className="sticky bottom-4 z-10 flex flex-wrap items-center justify-end gap-2 rounded-lg border bg-raised px-4 py-2.5 shadow-control">
          <ProblemMessage className="w-full" problem={problem} />
          <span className="grow text-muted">{dirty && "Unsaved changes"}</span>
          <Button disabled={!dirty} onClick={() => reset(settings.choices)}>
            Discard
          </Button>
          <Button variant="primary" busy={busy} disabled={!dirty} onClick={submit}>
            Save rules
          </Button>
        </div>
      )}
    </>
  );
}
