"use client";

import { Popover } from "radix-ui";
import { type ComponentProps, type KeyboardEvent, type ReactElement, useId, useRef, useState } from "react";
import { cn } from "@/components/ui/cn";
import { Input } from "@/components/ui/controls/input";
import { searchByName } from "@/components/ui/controls/search-by-name";
import { OVERLAY, OVERLAY_ITEM, useOverlayContainer } from "@/components/ui/overlays/overlay";
import { VisibleText } from "@/components/values/visible-text";
import type { Choice } from "@/server/browse/types";
import type { Column, Table } from "@/server/catalog/types";
import { listedChoices, ownForeignKey, useChoices } from "./use-choices";

type SuggestInputProps = Omit<ComponentProps<typeof Input>, "value" | "onChange"> & {
  table: Table;
  column: Column;
  value: string;
  onChange: (value: string) => void;
  onPick: (value: string) => void;
  /** Enter with no suggestion chosen. */
  onEnter?: () => void;
  /** Values not to offer. */
  taken?: ReadonlySet<string>;
};

const SHOWN = 8;

function useSuggestions(table: Table, column: Column, text: string | null): readonly Choice[] {
  const listed = listedChoices(column);
  const asks = listed.length === 0 && (column.type.family === "text" || ownForeignKey(table, column));
  const { latest } = useChoices(table, column, asks ? text : null);
  // An earlier answer still serves for what was typed since, as far as it matches.
  const known = asks ? (latest?.choices ?? []) : listed;
  return text === null ? [] : searchByName(known, text, (choice) => `${choice.label ?? ""} ${choice.value}`.trim());
}

/** A box for any text, with the column's values offered beneath. Nothing is taken unless it is chosen. */
export function SuggestInput(props: SuggestInputProps): ReactElement {
  const { table, column, value, onChange, onPick, onEnter, taken, onBlur, ...rest } = props;
  const id = useId();
  const container = useOverlayContainer();
  const box = useRef<HTMLInputElement>(null);
  const [wanted, setWanted] = useState(false);
  const [active, setActive] = useState<string | null>(null);
  const choices = useSuggestions(table, column, wanted ? value : null)
    .filter((choice) => !taken?.has(choice.value) && (choice.value !== value || choice.label))
    .slice(0, SHOWN);
  const open = choices.length > 0;
  const at = choices.findIndex((choice) => choice.value === active);

  const close = (): void => {
    setWanted(false);
    setActive(null);
  };
  const pick = (choice: Choice): void => {
    onPick(choice.value);
    close();
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.nativeEvent.isComposing) return;
    const chosen = choices[at];
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      setWanted(true);
      const next = event.key === "ArrowDown" ? (at + 1) % choices.length : Math.max(at, 0) - 1;
      setActive(choices.at(next)?.value ?? null);
    } else if (event.key === "Enter" && chosen) pick(chosen);
    else if (event.key === "Enter") {
      onEnter?.();
      close();
    } else return;
    event.preventDefault();
  };

  return (
    <Popover.Root open={open} onOpenChange={close}>
      <Popover.Anchor asChild>
        <Input
          {...rest}
          ref={box}
          role="combobox"
          aria-autocomplete="list"
          aria-expanded={open}
          aria-controls={open ? id : undefined}
          aria-activedescendant={at >= 0 ? `${id}-${at}` : undefined}
          spellCheck={false}
          value={value}
          onChange={(event) => {
            onChange(event.target.value);
            setWanted(true);
            setActive(null);
          }}
          onClick={() => setWanted(true)}
          onBlur={(event) => {
            close();
            onBlur?.(event);
          }}
          onKeyDown={onKeyDown}
        />
      </Popover.Anchor>
      <Popover.Portal container={container}>
        <Popover.Content
          id={id}
          role="listbox"
          aria-label="Suggestions"
          align="start"
          sideOffset={4}
          collisionPadding={8}
          onOpenAutoFocus={(event) => event.preventDefault()}
          onCloseAutoFocus={(event) => event.preventDefault()}
          onInteractOutside={(event) => event.target === box.current && event.preventDefault()}
          // The focus stays in the box.
          onMouseDown={(event) => event.preventDefault()}
          className={cn(OVERLAY, "z-60 w-(--radix-popover-trigger-width) min-w-56 p-1")}
        >
          {choices.map((choice, index) => (
            // biome-ignore lint/a11y/useKeyWithClickEvents: the box handles the keys
            <div
              key={choice.value}
              id={`${id}-${index}`}
              role="option"
              tabIndex={-1}
              aria-selected={index === at}
              onClick={() => pick(choice)}
              className={cn(OVERLAY_ITEM, "hover:bg-hover aria-selected:bg-hover")}
            >
              <span className="min-w-0 flex-auto overflow-hidden text-ellipsis whitespace-pre">
                <VisibleText text={choice.label ?? choice.value} />
              </span>
              {choice.label && <span className="max-w-1/2 shrink-0 truncate text-muted text-xs">{choice.value}</span>}
            </div>
          ))}
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}
