"use client";

import { Check, MoreHorizontal, X } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { ListEditor } from "@/components/editors/list/list-editor";
import { IconButton } from "@/components/ui/controls/button";
import { Select } from "@/components/ui/controls/select";
import { Textarea } from "@/components/ui/controls/textarea";
import { Badge } from "@/components/ui/feedback/badge";
import { Menu, MenuCheckItem, MenuItem, MenuLabel, MenuSeparator } from "@/components/ui/overlays/menu";
import type { Table } from "@/server/catalog/types";
import { OPERATORS, type OperatorName, operatorLabel, operatorsFor } from "@/server/plan/operators";
import type { TypeFamily } from "@/server/plan/type-family";
import type { Test, Value } from "@/server/plan/types";
import type { PlanNodeProps } from "./editor-props";
import { withOperator } from "./filter-shape";
import { InlineText } from "./inline-text";
import { useProblemAt } from "./plan-context";
import { type LiteralType, ValueFields, type ValueFieldsProps } from "./value-fields";
import { kindOf, type Purpose, useValueKinds, VALUE_KINDS, type ValueKind } from "./value-kinds";

interface KindMenuProps {
  table: Table;
  purpose: Purpose;
  label: string;
  heading: string;
  current?: ValueKind;
  onChoose: (value: Value | undefined) => void;
  children?: ReactNode;
}

function KindMenu({ table, purpose, label, heading, current, onChoose, children }: KindMenuProps): ReactElement {
  const { offered, start } = useValueKinds(table, purpose, current);
  return (
    <Menu
      align="end"
      trigger={
        <IconButton label={label} className="mt-0.5">
          <MoreHorizontal />
        </IconButton>
      }
    >
      {children}
      <MenuLabel>{heading}</MenuLabel>
      {offered
        .filter((kind) => current !== undefined || kind !== "literal")
        .map((kind) => (
          <MenuItem key={kind} onSelect={() => kind !== current && onChoose(start(kind))}>
            {VALUE_KINDS[kind]}
            {kind === current && <Check aria-hidden className="ml-auto" />}
          </MenuItem>
        ))}
    </Menu>
  );
}

function Operand({
  purpose,
  children,
  ...fields
}: ValueFieldsProps & Pick<KindMenuProps, "purpose" | "children">): ReactElement {
  const { table, label, value, onChange } = fields;
  const kind = kindOf(value);
  const width =
    { literal: "basis-32", empty: "basis-32", parameter: "basis-36", column: "basis-44" }[kind as string] ??
    "basis-full";
  const wide =
    kind === "literal" &&
    (fields.type.operand === "interval" ||
      ["timestamp", "json", "array"].includes(fields.type.column?.type.family ?? ""));
  return (
    <div className={`flex min-w-0 grow-2 items-start gap-0.5 ${wide ? "basis-56" : width}`}>
      <div className="flex min-w-0 flex-1 flex-wrap gap-1.5">
        <ValueFields {...fields} />
      </div>
      <KindMenu
        table={table}
        purpose={purpose}
        label={`${label}: options`}
        heading="Compare with"
        current={kind}
        onChoose={onChange}
      >
        {children}
      </KindMenu>
    </div>
  );
}

interface ComparisonFieldsProps extends PlanNodeProps<Test> {
  /** What is tested, for the controls' names. */
  subject: string;
  family: TypeFamily;
  type: LiteralType;
}

/** An operator and its values. */
export function ComparisonFields({
  subject,
  family,
  value: test,
  onChange,
  path,
  ...rest
}: ComparisonFieldsProps): ReactElement {
  const { takes, operand } = OPERATORS[test.op];
  const { owner, column } = rest.type;
  const at = [...path, "value"];
  const invalid = useProblemAt(at) !== null;
  const own = (family === "array" && operand ? column?.type.element : column?.type)?.base;
  const typeName = operand === "interval" ? "interval" : operand === "text" && family !== "array" ? "text" : own;
  const purpose = {
    name: subject,
    type: typeName ?? (family === "number" ? "numeric" : "text"),
    text: family === "text",
  };
  const shared = { table: rest.table, Group: rest.Group, type: { owner, column, operand }, purpose };
  const label = `Value for ${subject}`;

  // A pair keeps its places while one of them is still a gap.
  const entries: (Value | undefined)[] = Array.isArray(test.value) ? test.value : [];
  const setEntries = (next: (Value | undefined)[]): void => onChange({ ...test, value: next as Value[] });
  const isTyped = (entry: Value | undefined): entry is string => typeof entry === "string" && entry !== "";
  const typed = entries.filter(isTyped);
  const setTyped = (values: string[]): void => setEntries([...values, ...entries.filter((entry) => !isTyped(entry))]);

  const caseItem = (family === "text" || operand === "text" || test.ignoreCase) && (
    <>
      <MenuCheckItem
        checked={test.ignoreCase ?? false}
        onCheckedChange={(on) => onChange({ ...test, ignoreCase: on || undefined })}
      >
        Ignore case
      </MenuCheckItem>
      <MenuSeparator />
    </>
  );

  return (
    <>
      <Select
        aria-label={`Test of ${subject}`}
        className="shrink-0 [&>select]:field-sizing-content"
        value={test.op}
        onChange={(event) => onChange(withOperator(test, event.target.value as OperatorName))}
      >
        {[...new Set([...operatorsFor(family), test.op])].map((name) => (
          <option key={name} value={name}>
            {operatorLabel(name, family)}
          </option>
        ))}
      </Select>
      {takes === "one" && (
        <Operand
          {...shared}
          label={label}
          path={at}
          value={Array.isArray(test.value) ? undefined : test.value}
          onChange={(value) => onChange({ ...test, value })}
        >
          {caseItem}
        </Operand>
      )}
      {takes === "pair" && (
        <div className="flex min-w-0 basis-full flex-wrap gap-1.5">
          <Operand
            {...shared}
            label={`Lowest ${subject}`}
            path={[...at, 0]}
            value={entries[0] ?? undefined}
            onChange={(low) => setEntries([low, entries[1]])}
          >
            {caseItem}
          </Operand>
          <InlineText>and</InlineText>
          <Operand
            {...shared}
            label={`Highest ${subject}`}
            path={[...at, 1]}
            value={entries[1] ?? undefined}
            onChange={(high) => setEntries([entries[0], high])}
          />
        </div>
      )}
      {takes === "list" && (
        <div className="flex min-w-0 basis-full items-start gap-0.5">
          <div className="min-w-0 flex-1">
            {owner && column ? (
              <ListEditor
                table={owner}
                column={column}
                values={typed}
                onChange={setTyped}
                label={`Values for ${subject}`}
                invalid={invalid}
                operand={operand}
                ignoreCase={test.ignoreCase}
              />
            ) : (
              <Textarea
                aria-label={`Values for ${subject}`}
                placeholder="One value a line"
                defaultValue={typed.join("\n")}
                onChange={(event) => setTyped(event.target.value.split("\n").filter(Boolean))}
              />
            )}
          </div>
          <KindMenu
            table={rest.table}
            purpose={purpose}
            label={`Values for ${subject}: options`}
            heading="Add to the list"
            onChoose={(entry) => setEntries([...entries, entry])}
          >
            {caseItem}
          </KindMenu>
        </div>
      )}
      {takes === "list" &&
        entries.map(
          (entry, index) =>
            !isTyped(entry) && (
              <div key={index} className="flex min-w-0 basis-full items-start gap-1.5">
                <InlineText>or</InlineText>
                <ValueFields
                  {...shared}
                  label={label}
                  path={[...at, index]}
                  value={entry ?? undefined}
                  onChange={(next) => setEntries(entries.with(index, next))}
                />
                <IconButton
                  label="Remove from the list"
                  className="mt-0.5"
                  onClick={() => setEntries(entries.toSpliced(index, 1))}
                >
                  <X />
                </IconButton>
              </div>
            ),
        )}
      {test.ignoreCase && <Badge className="my-1.5">ignoring case</Badge>}
    </>
  );
}
