"use client";

import { zodResolver } from "@hookform/resolvers/zod";
import { ShieldAlert, ShieldCheck } from "lucide-react";
import { type ReactElement, useState } from "react";
import { useForm } from "react-hook-form";
import { z } from "zod";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useApiQuery } from "@/components/client/queries/use-api-query";
import { Button, ButtonLink } from "@/components/ui/controls/button";
import { CopyButton } from "@/components/ui/controls/copy-button";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { Callout } from "@/components/ui/feedback/callout";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Spinner } from "@/components/ui/feedback/spinner";
import { Card } from "@/components/ui/layout/card";
import { plural } from "@/components/ui/number";
import type { Verification } from "@/server/audit/verify";
import { chainHead } from "@/server/inputs/audit";

function Finding({ found, againstHead }: { found: Verification; againstHead: boolean }): ReactElement {
  const { database } = useConsole();
  const fault = found.firstBreak;
  if (!fault) {
    return (
      <Callout role="status" tone="success" icon={<ShieldCheck aria-hidden />} title="The chain is intact">
        Checked {plural(found.entries, "entry", "entries")} and {plural(found.runs, "run")}, with every journalled
        value.
        {againstHead && " It contains the head that you kept."}
      </Callout>
    );
  }
  return (
    <Callout
      role="alert"
      tone="danger"
      icon={<ShieldAlert aria-hidden />}
      title={fault.entry === null ? "The chain is broken" : `The chain is broken at entry ${fault.entry}`}
      action={fault.run !== null && <ButtonLink href={paths.run(database, fault.run)}>Open run {fault.run}</ButtonLink>}
    >
      {fault.message}
    </Callout>
  );
}

const schema = z.object({ head: z.preprocess((text: string) => text.trim() || undefined, chainHead.optional()) });

export function ChainCheck(): ReactElement {
  const { database } = useConsole();
  const { register, handleSubmit, formState } = useForm({ resolver: zodResolver(schema) });
  const [head, setHead] = useState<string>();
  const { value, latest, problem, loading, retry } = useApiQuery<Verification>(paths.api(database, "history/verify"), {
    head,
  });
  const check = handleSubmit((values) => {
    setHead(values.head);
    retry();
  });
  return (
    <Card title="Hash chain">
      <div className="flex flex-col gap-4">
        {loading && (
          <Callout role="status" icon={<Spinner />} title="Checking every hash…">
            It reads the whole journal, so a long history takes a while.
          </Callout>
        )}
        {value && <Finding found={value} againstHead={head !== undefined} />}
        <ProblemMessage problem={problem} title="The chain could not be checked" />
        {latest?.head && (
          <div>
            <h3 className="font-medium">Head</h3>
            <div className="my-1 flex items-center justify-between gap-2 rounded-md border bg-subtle py-0.5 pr-0.5 pl-2.5">
              <code className="wrap-anywhere font-mono text-xs">{latest.head}</code>
              <CopyButton text={latest.head} label="Copy the head" />
            </div>
            <p className="text-muted text-xs">
              Keep a copy outside this database. Anyone who can write to the database can rebuild the whole chain, and
              only a head that you kept will show it.
            </p>
          </div>
        )}
        <form className="flex flex-wrap items-start gap-2" onSubmit={check}>
          <Field
            label="A head that you kept (optional)"
            error={formState.errors.head?.message}
            className="grow basis-64"
          >
            <Input spellCheck={false} className="font-mono text-xs" {...register("head")} />
          </Field>
          <Button type="submit" className="sm:mt-6.5">
            Check again
          </Button>
        </form>
      </div>
    </Card>
  );
}
