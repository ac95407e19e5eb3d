"use client";

import { type ReactElement, type ReactNode, useId } from "react";
import { cn } from "../cn";

interface LabelledProps {
  label?: ReactNode;
  hint?: ReactNode;
  className?: string;
  children: (names: { id?: string; "aria-describedby"?: string }) => ReactElement;
}

/** Puts words to the right of a checkbox or a switch. */
export function Labelled({ label, hint, className, children }: LabelledProps): ReactElement {
  const id = useId();
  if (!label) return children({});
  return (
    <div className={cn("flex min-w-0 items-start gap-1.5", className)}>
      {children({ id, "aria-describedby": hint ? `${id}-hint` : undefined })}
      <div className="min-w-0 py-0.5">
        <label htmlFor={id} className="wrap-anywhere cursor-pointer">
          {label}
        </label>
        {hint && (
          <p id={`${id}-hint`} className="text-muted text-xs">
            {hint}
          </p>
        )}
      </div>
    </div>
  );
}
