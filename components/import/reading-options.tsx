"use client";

import type { ReactElement } from "react";
import { Checkbox } from "@/components/ui/controls/checkbox";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { Select } from "@/components/ui/controls/select";
import type { Layout, StagedColumn, Survey } from "@/server/db/types/upload";
import { ENCODINGS, type ReadOptions } from "@/server/plan/import-options";
import { OptionsSection } from "./options-section";
import { QuestionList } from "./question-list";
import type { ShownQuestion } from "./use-questions";

interface ReadingProps {
  given: ReadOptions;
  /** Missing where the file could not be opened. */
  layout?: Layout;
  format: Survey["format"];
  columns: StagedColumn[];
  /** Those about the whole file. */
  questions: ShownQuestion[];
  onChange: (changes: ReadOptions) => void;
}

const SEPARATORS = { ",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Vertical bar" };
const SHEETS: Partial<Record<Survey["format"], string>> = { json: "List", html: "Table" };
const DECIMALS = { point: "1,234.50", comma: "1.234,50" };
const DATES = { "day-first": "Day first", "month-first": "Month first", "year-first": "Year first" };

export function ReadingOptions({ given, layout, format, columns, questions, onChange }: ReadingProps): ReactElement {
  const choice = (
    option: keyof ReadOptions,
    label: string,
    names: [string, string][],
    judged: unknown[],
  ): ReactElement => {
    const found = names.filter(([value]) => judged.includes(value)).map(([, name]) => name);
    const asked = questions.find((question) => question.option === option);
    const open = given[option] === undefined && (!asked || asked.state !== undefined);
    const byColumn = found.length > 1 || Object.values(given.columns ?? {}).some((answers) => option in answers);
    const detected = found[0] && `${found[0]} (${asked?.state === "guessed" ? "guessed" : "detected"})`;
    return (
      <Field label={label}>
        <Select
          value={String(given[option] ?? "")}
          onChange={({ target }) => onChange({ [option]: target.value || undefined })}
        >
          <option value="">{(open && (byColumn ? "By column" : detected)) || "Detect"}</option>
          {names.map(([value, name]) => (
            <option key={value} value={value}>
              {name}
            </option>
          ))}
        </Select>
      </Field>
    );
  };
  const read = { ...layout?.read, ...given };
  const styles = columns.map(({ style }) => style);
  const guarded =
    given.keepApostrophes || columns.some(({ notices }) => notices.some(({ code }) => code === "guarded"));
  const sheets = layout?.sheets ?? (given.sheet ? [given.sheet] : []);
  return (
    <OptionsSection title="How it is read">
      <div className="grid grid-cols-2 gap-3">
        {(format === "xlsx" || sheets.length > 1) &&
          choice(
            "sheet",
            SHEETS[format] ?? "Sheet",
            sheets.map((name) => [name, name]),
            [read.sheet],
          )}
        {format !== "xlsx" && choice("encoding", "Encoding", Object.entries(ENCODINGS), [read.encoding])}
        {format === "csv" && choice("separator", "Separator", Object.entries(SEPARATORS), [read.separator])}
        {format !== "json" && (
          <Field label="Header row">
            <Input
              inputMode="numeric"
              placeholder={layout?.read.headerRow ? `${layout.read.headerRow} (detected)` : "Detect"}
              value={given.headerRow ?? ""}
              onChange={({ target }) =>
                onChange({ headerRow: Number(target.value.replace(/\D/g, "").slice(0, 7)) || undefined })
              }
            />
          </Field>
        )}
        {choice("decimal", "Numbers", Object.entries(DECIMALS), styles)}
        {choice("dates", "Dates", Object.entries(DATES), styles)}
      </div>
      {(read.padded || given.padded === false) && (
        <Checkbox
          label="Drop the spaces after each separator"
          checked={read.padded}
          onCheckedChange={(padded) => onChange({ padded })}
        />
      )}
      {guarded && (
        <Checkbox
          label="Keep the apostrophe of '=1+1"
          hint="An export adds it, so that a spreadsheet does not run the text."
          checked={given.keepApostrophes ?? false}
          onCheckedChange={(keep) => onChange({ keepApostrophes: keep || undefined })}
        />
      )}
      <QuestionList questions={questions} />
    </OptionsSection>
  );
}
