"use client";

import { Command } from "cmdk";
import { Check, Search } from "lucide-react";
import { type ReactElement, type ReactNode, useMemo, useState } from "react";
import { cn } from "../cn";
import { Spinner } from "../feedback/spinner";
import { formatCount } from "../number";
import { OVERLAY_ITEM } from "../overlays/overlay";
import { searchByName } from "./search-by-name";

export interface Option {
  value: string;
  /** What is shown and searched. Default: the value. */
  label?: string;
  /** Muted, at the right. */
  hint?: ReactNode;
  /** Muted, on a second line. */
  description?: ReactNode;
  icon?: ReactNode;
  group?: string;
  disabled?: boolean;
}

export interface OptionListProps {
  label: string;
  options: readonly Option[];
  /** Ticked in the list. */
  value?: string | readonly string[] | null;
  onChange: (value: string) => void;
  /** Given this, the caller does the searching. */
  onSearch?: (text: string) => void;
  /** Offers the typed text as a value too. */
  allowCustom?: boolean;
  loading?: boolean;
  empty?: ReactNode;
  searchPlaceholder?: string;
}

const SHOWN = 80;

/** A search box over a list. Only the best matches are drawn, so thousands of options cost nothing. */
export function OptionList(props: OptionListProps & { className?: string }): ReactElement {
  const { options, onSearch, value } = props;
  const [text, setText] = useState("");
  const found = useMemo(
    () => (onSearch ? options : searchByName(options, text, (option) => option.label ?? option.value)),
    [options, onSearch, text],
  );
  const shown = found.slice(0, SHOWN);
  if (props.allowCustom && text !== "" && !shown.some((option) => option.value === text)) {
    shown.push({ value: text, label: `Use “${text}”` });
  }
  const chosen = new Set(typeof value === "string" ? [value] : value);
  const groups = [...new Set(shown.map((option) => option.group))];
  // cmdk trims its values and puts them in selectors, which users' text would not survive.
  const idOf = (option: Option): string => encodeURIComponent(JSON.stringify([option.group, option.value]));
  const [active, setActive] = useState("");
  const usable = shown.filter((option) => !option.disabled);
  const current = usable.find((option) => idOf(option) === active) ?? usable[0];
  return (
    <Command
      label={props.label}
      shouldFilter={false}
      vimBindings={false}
      loop
      value={current ? idOf(current) : ""}
      onValueChange={setActive}
      className="flex min-h-0 flex-col outline-none"
    >
      <div className="flex shrink-0 items-center gap-2 border-b px-3 text-muted">
        {props.loading ? <Spinner /> : <Search aria-hidden />}
        <Command.Input
          value={text}
          onValueChange={(typed) => {
            setText(typed);
            setActive("");
            onSearch?.(typed);
          }}
          placeholder={props.searchPlaceholder ?? "Search"}
          className="h-10 w-full min-w-0 text-ink outline-none"
        />
      </div>
      <Command.List
        label={props.label}
        hidden={shown.length === 0}
        className={cn("max-h-72 scroll-py-1 overflow-y-auto p-1", props.className)}
      >
        {groups.map((group) => (
          <Command.Group
            key={group ?? ""}
            value={encodeURIComponent(`group ${group}`)}
            heading={group && <div className="truncate px-2 pt-2 pb-1 text-muted text-xs">{group}</div>}
          >
            {shown
              .filter((option) => option.group === group)
              .map((option) => (
                <Command.Item
                  key={idOf(option)}
                  value={idOf(option)}
                  disabled={option.disabled}
                  onSelect={() => props.onChange(option.value)}
                  className={cn(
                    OVERLAY_ITEM,
                    "aria-disabled:cursor-default aria-disabled:text-muted aria-selected:bg-hover",
                  )}
                >
                  {option.icon}
                  <span className="min-w-0 flex-auto">
                    <span className="block truncate">{option.label ?? option.value}</span>
                    {option.description && (
                      <span className="wrap-anywhere line-clamp-2 text-muted text-xs">{option.description}</span>
                    )}
                  </span>
                  {option.hint && <span className="max-w-1/2 shrink-0 truncate text-muted text-xs">{option.hint}</span>}
                  {chosen.has(option.value) && <Check aria-hidden />}
                </Command.Item>
              ))}
          </Command.Group>
        ))}
      </Command.List>
      <div role="status" className="text-center text-muted">
        {shown.length === 0 && (
          <div className="px-3 py-6">{props.loading ? "Searching…" : (props.empty ?? "Nothing matches.")}</div>
        )}
        {found.length > SHOWN && (
          <p className="border-t py-1.5 text-xs">{formatCount(found.length - SHOWN)} more. Type to narrow the list.</p>
        )}
      </div>
    </Command>
  );
}
