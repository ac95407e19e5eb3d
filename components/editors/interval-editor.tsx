"use client";

import { type ReactElement, useState } from "react";
import { OutsideField } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { Select } from "@/components/ui/controls/select";
import { EditorFrame } from "./editor-frame";
import { ariaProps, type ControlProps } from "./editor-props";
import { parseInterval, printInterval, UNITS, type Unit } from "./text-forms/interval-text";

const AMOUNT = /^[-\d.]*$/;

/** An amount and a unit, or any interval as text. It is one box either way, so typing on past a number just works. */
export function IntervalEditor(props: ControlProps): ReactElement {
  const { value, onChange } = props;
  const [preferred, setPreferred] = useState<Unit | "text">("days");
  const simple = preferred === "text" ? null : parseInterval(value);
  const unit = simple?.unit ?? (value === "" ? preferred : "text");

  const type = (text: string): void => {
    const next = unit !== "text" && AMOUNT.test(text) ? unit : "text";
    setPreferred(next);
    onChange(next === "text" ? text : printInterval(text, next));
  };
  const choose = (next: Unit | "text"): void => {
    setPreferred(next);
    if (next !== "text")
      onChange(printInterval(parseInterval(value)?.amount ?? (AMOUNT.test(value) ? value : ""), next));
  };
  return (
    <EditorFrame note={value !== "" && AMOUNT.test(value) && "A number alone means seconds."}>
      <div className="flex gap-1.5">
        <Input
          {...ariaProps(props)}
          spellCheck={false}
          placeholder={unit === "text" ? "1 day 02:30:00" : "Number"}
          className="min-w-14 flex-1 tabular-nums"
          value={simple?.amount ?? value}
          onChange={(event) => type(event.target.value)}
        />
        <OutsideField>
          <Select
            aria-label="Unit"
            className="shrink-0"
            value={unit}
            onChange={(event) => choose(UNITS.find((each) => each === event.target.value) ?? "text")}
          >
            {UNITS.map((each) => (
              <option key={each}>{each}</option>
            ))}
            <option value="text">as text</option>
          </Select>
        </OutsideField>
      </div>
    </EditorFrame>
  );
}
