"use client";

import { type ReactElement, useMemo } from "react";
import { Button } from "@/components/ui/controls/button";
import { formatCount } from "@/components/ui/number";
import { readDateLiteral } from "@/server/plan/dates/literal";
import { type DatedType, dateTypeIn } from "@/server/plan/dates/within";
import { dayInWords } from "@/server/plan/dates/words";

interface DateQuestionProps {
  type: DatedType;
  /** One value, or a list, for which one answer does. */
  values: string[];
  onChange: (values: string[]) => void;
}

/** Asks which day is meant where a date reads in several ways, and says how a date with dots or a short year is read. */
export function DateQuestion({ type, values, onChange }: DateQuestionProps): ReactElement | null {
  const read = useMemo(
    () => (dateTypeIn(type) ? values.map((value) => readDateLiteral(value, type)) : []),
    [type, values],
  );
  const [first, ...others] = read.flatMap(({ refused }) => refused.filter(({ readings }) => readings.length > 1));
  if (!first) {
    const [told] = read.flatMap(({ remarked }) => remarked.filter(({ written, read }) => written !== read));
    return told ? (
      <p className="wrap-anywhere mt-1 text-muted text-xs">{`${told.written} is read as ${told.read}`}</p>
    ) : null;
  }
  const more = others.length > 0 ? ` The answer also holds for ${formatCount(others.length)} more.` : "";
  return (
    <fieldset className="mt-1 flex min-w-0 flex-wrap gap-1 text-xs">
      <legend className="wrap-anywhere mb-1 text-warning">{`Which day is ${first.written}?${more}`}</legend>
      {first.readings.map(({ way, day }) => (
        <Button
          key={way}
          size="sm"
          onClick={() => onChange(values.map((value) => readDateLiteral(value, type, { way }).text))}
        >
          {dayInWords(day)}
        </Button>
      ))}
    </fieldset>
  );
}

interface ValueQuestionProps {
  type: DatedType;
  value: string;
  onChange: (value: string) => void;
}

export function ValueDateQuestion({ type, value, onChange }: ValueQuestionProps): ReactElement {
  return <DateQuestion type={type} values={[value]} onChange={([answer = ""]) => onChange(answer)} />;
}
