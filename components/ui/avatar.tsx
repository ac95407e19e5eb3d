import type { ReactElement } from "react";

export function Avatar({ name }: { name: string }): ReactElement {
  const initials = name.split(/\s+/, 2).map(([first]) => first?.toUpperCase());
  return (
    <span
      aria-hidden
      className="grid size-6 shrink-0 place-items-center rounded-full border border-accent/20 bg-accent-soft font-semibold text-[10px] text-accent"
    >
      {initials.join("")}
    </span>
  );
}
