"use client";

import { Plus, X } from "lucide-react";
import { type ComponentType, type ReactElement, useState } from "react";
import { cn } from "@/components/ui/cn";
import { Button, IconButton } from "@/components/ui/controls/button";
import { OutsideField } from "@/components/ui/controls/field";
import { Badge } from "@/components/ui/feedback/badge";
import { ValueDateQuestion } from "./date-question";
import { type EditorProps, elementOf } from "./editor-props";
import { TextEditor } from "./text-editor";
import { type Element, parseArray, printArray } from "./text-forms/array-text";

const MOST_ELEMENTS = 50;

/** An editor an element. Arrays of several dimensions, and very long ones, are edited as text. */
export function ArrayEditor(props: EditorProps & { Editor: ComponentType<EditorProps> }): ReactElement {
  const { Editor, table, column, value, onChange, label } = props;
  const [asText, setAsText] = useState(false);
  const [added, setAdded] = useState<number | null>(null);
  const array = value === "" ? { elements: [], lowerBound: 1 } : parseArray(value);
  // Boxes are the one type whose elements are parted by semicolons.
  const fits = array !== null && array.elements.length <= MOST_ELEMENTS && column.type.name !== "_box";

  if (!fits || asText) {
    const type = (text: string): void => {
      setAsText(true);
      onChange(text);
    };
    return (
      <div className="flex w-full min-w-0 items-start gap-1">
        <div className="w-full min-w-0">
          <TextEditor {...props} autoFocus={props.autoFocus || asText} placeholder="{one,two}" onChange={type} />
          <ValueDateQuestion type={column.type} value={value} onChange={onChange} />
        </div>
        <Button variant="ghost" disabled={!fits} className="px-2 text-xs" onClick={() => setAsText(false)}>
          As a list
        </Button>
      </div>
    );
  }

  const { elements, lowerBound } = array;
  const set = (next: Element[]): void => onChange(printArray({ elements: next, lowerBound }));
  const add = (): void => {
    setAdded(elements.length);
    set([...elements, ""]);
  };
  return (
    <fieldset
      aria-label={label}
      aria-describedby={props.describedBy}
      className={cn(
        "flex w-full min-w-0 flex-col gap-1 rounded-md border bg-subtle p-1",
        props.invalid && "border-danger",
      )}
    >
      <OutsideField>
        {elements.map((element, index) => (
          <div key={index} className="flex items-start gap-0.5">
            <div className="flex min-h-8 min-w-0 flex-1 items-center">
              {element === null ? (
                <Badge className="ml-2">NULL</Badge>
              ) : (
                <Editor
                  table={table}
                  column={elementOf(column)}
                  label={`Element ${lowerBound + index}`}
                  autoFocus={index === added}
                  value={element}
                  onChange={(text) => set(elements.with(index, text))}
                />
              )}
            </div>
            <Button
              variant="ghost"
              size="sm"
              aria-label={`NULL for element ${lowerBound + index}`}
              aria-pressed={element === null}
              className="mt-0.5 px-1 aria-pressed:bg-hover aria-pressed:text-ink"
              onClick={() => set(elements.with(index, element === null ? "" : null))}
            >
              NULL
            </Button>
            <IconButton
              label={`Remove element ${lowerBound + index}`}
              className="mt-0.5"
              onClick={() => set(elements.toSpliced(index, 1))}
            >
              <X />
            </IconButton>
          </div>
        ))}
      </OutsideField>
      <div className="flex flex-wrap items-center gap-x-1">
        <Button variant="ghost" size="sm" onClick={add}>
          <Plus aria-hidden />
          Element
        </Button>
        {value === "" && (
          <Button variant="ghost" size="sm" onClick={() => set([])}>
            Empty array
          </Button>
        )}
        {value !== "" && elements.length === 0 && <span className="text-muted text-xs">The empty array</span>}
        {lowerBound !== 1 && <span className="text-muted text-xs">Numbered from {lowerBound}</span>}
        <Button variant="ghost" size="sm" className="ml-auto" onClick={() => setAsText(true)}>
          As text
        </Button>
      </div>
    </fieldset>
  );
}
