"use client";

import { type ReactElement, useState } from "react";
import { Checkbox } from "@/components/ui/controls/checkbox";
import { SearchInput } from "@/components/ui/controls/input";
import { Select } from "@/components/ui/controls/select";
import { Badge } from "@/components/ui/feedback/badge";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { Card } from "@/components/ui/layout/card";
import { Pager } from "@/components/ui/layout/pager";
import { DataTable } from "@/components/ui/layout/table";
import { formatsFor } from "@/server/plan/formats";
import type { ColumnChoices, RuleSettings } from "@/server/rules/read-rules";
import { LabelsDialog } from "./labels-dialog";

const PAGE = 50;

interface ColumnRowProps {
  column: ColumnChoices;
  facts: RuleSettings["columns"][number];
  onChange: (change: Partial<ColumnChoices>) => void;
}

function ColumnRow({ column, facts, onChange }: ColumnRowProps): ReactElement {
  const { name } = column;
  const formats = formatsFor(facts.family);
  const secret = (rule: "masked" | "unaudited", words: string, anyway: boolean): ReactElement => (
    <td
      className="text-center"
      title={
        facts.key
          ? "Rows are shown and journalled by their key"
          : anyway
            ? "It follows from the rule of another column"
            : undefined
      }
    >
      <Checkbox
        aria-label={`${name} is ${words}`}
        checked={column[rule] || anyway}
        disabled={(facts.key && !column[rule]) || anyway}
        onCheckedChange={(on) => onChange({ [rule]: on })}
      />
    </td>
  );
  return (
    <tr>
      <td className="max-w-64">
        <span className="flex items-center gap-2">
          <span className="truncate font-medium" title={name}>
            {name}
          </span>
          {facts.key && <Badge>key</Badge>}
          <span className="truncate font-mono text-muted text-xs max-sm:hidden">{facts.type}</span>
        </span>
      </td>
      <td className="text-center">
        <Checkbox
          aria-label={`${name} is locked`}
          checked={column.locked}
          onCheckedChange={(locked) => onChange({ locked })}
        />
      </td>
      {secret("masked", "masked", facts.maskedAnyway)}
      {secret("unaudited", "not audited", facts.unauditedAnyway)}
      <td>
        {formats.length > 0 && (
          <Select
            aria-label={`Format of ${name}`}
            className="w-48"
            value={column.format ?? ""}
            onChange={(event) => onChange({ format: event.target.value || null })}
          >
            <option value="">As stored</option>
            {formats.map((format) => (
              <option key={format.name} value={format.name}>
                {format.label}: {format.example}
              </option>
            ))}
          </Select>
        )}
      </td>
      <td>
        <LabelsDialog column={name} labels={column.labels} onChange={(labels) => onChange({ labels })} />
      </td>
    </tr>
  );
}

interface ColumnRulesProps {
  columns: ColumnChoices[];
  facts: RuleSettings["columns"];
  onChange: (columns: ColumnChoices[]) => void;
}

export function ColumnRules({ columns, facts, onChange }: ColumnRulesProps): ReactElement {
  const [{ search, offset }, setView] = useState({ search: "", offset: 0 });
  const found = columns.flatMap((column, at) =>
    facts[at] && column.name.toLowerCase().includes(search.toLowerCase()) ? [{ column, at, facts: facts[at] }] : [],
  );
  return (
    <Card
      flush
      title="Columns"
      actions={
        columns.length > 12 && (
          <SearchInput
            label="Find a column"
            value={search}
            onChange={(event) => setView({ search: event.target.value, offset: 0 })}
          />
        )
      }
      footer={
        found.length > PAGE && (
          <Pager offset={offset} limit={PAGE} total={found.length} onPage={(to) => setView({ search, offset: to })} />
        )
      }
    >
      <dl className="grid gap-x-6 gap-y-2 border-b px-4 py-3 text-xs sm:grid-cols-3 [&_dd]:text-muted [&_dt]:font-medium">
        <div>
          <dt>Locked</dt>
          <dd>No change may set it.</dd>
        </div>
        <div>
          <dt>Masked</dt>
          <dd>Nobody sees, filters by or copies its values. Undo still restores them.</dd>
        </div>
        <div>
          <dt>Not audited</dt>
          <dd>Its values are stored nowhere, so a change to it cannot be undone.</dd>
        </div>
      </dl>
      <DataTable label="Rules of each column" className="whitespace-nowrap">
        <thead>
          <tr>
            <th>Column</th>
            <th className="text-center">Locked</th>
            <th className="text-center">Masked</th>
            <th className="text-center">Not audited</th>
            <th>Format</th>
            <th>Labels</th>
          </tr>
        </thead>
        <tbody>
          {found.slice(offset, offset + PAGE).map(({ at, ...row }) => (
            <ColumnRow
              key={row.column.name}
              {...row}
              onChange={(change) => onChange(columns.with(at, { ...row.column, ...change }))}
            />
          ))}
        </tbody>
      </DataTable>
      {found.length === 0 && <EmptyState title="No column matches" />}
    </Card>
  );
}
