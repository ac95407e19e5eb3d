"use client";

import { createContext, type ReactElement, type ReactNode, useContext, useId } from "react";
import { cn } from "../cn";

interface ControlProps {
  id?: string;
  "aria-describedby"?: string;
  "aria-invalid"?: true;
}

const FieldContext = createContext<ControlProps>({});

/** What ties a control to the label, hint and error of the field around it. */
export function useFieldControl(invalid?: boolean): ControlProps {
  const control = useContext(FieldContext);
  return invalid ? { ...control, "aria-invalid": true } : control;
}

/** Controls in an overlay are not the control of the field that opened it. */
export function OutsideField({ children }: { children: ReactNode }): ReactElement {
  return <FieldContext value={{}}>{children}</FieldContext>;
}

export function FieldError({ id, children }: { id?: string; children: ReactNode }): ReactElement | null {
  if (!children) return null;
  return (
    <p id={id} role="alert" className="wrap-anywhere text-danger text-xs">
      {children}
    </p>
  );
}

interface FieldProps {
  label: ReactNode;
  hint?: ReactNode;
  error?: ReactNode;
  className?: string;
  /** One control. */
  children: ReactNode;
}

export function Field({ label, hint, error, className, children }: FieldProps): ReactElement {
  const id = useId();
  const describedBy = cn(hint ? `${id}-hint` : null, error ? `${id}-error` : null) || undefined;
  return (
    <div className={cn("flex min-w-0 flex-col gap-1.5", className)}>
      <label htmlFor={id} className="font-medium">
        {label}
      </label>
      <FieldContext value={{ id, "aria-describedby": describedBy, "aria-invalid": error ? true : undefined }}>
        {children}
      </FieldContext>
      {hint && (
        <p id={`${id}-hint`} className="text-muted text-xs">
          {hint}
        </p>
      )}
      <FieldError id={`${id}-error`}>{error}</FieldError>
    </div>
  );
}
