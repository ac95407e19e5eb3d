import type { ComponentProps, ReactElement, ReactNode } from "react";
import { cn } from "../cn";

type CardProps = Omit<ComponentProps<"section">, "title"> & {
  title?: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
  footer?: ReactNode;
  /** No padding: for a table or a list that runs to the edges. */
  flush?: boolean;
};

export function Card({
  title,
  description,
  actions,
  footer,
  flush,
  className,
  children,
  ...rest
}: CardProps): ReactElement {
  return (
    <section className={cn("min-w-0 overflow-clip rounded-lg border bg-surface shadow-control", className)} {...rest}>
      {title && (
        <div className="flex min-h-11 flex-wrap items-center justify-between gap-x-4 gap-y-2 border-b px-4 py-2">
          <div className="wrap-anywhere min-w-0">
            <h2 className="font-semibold">{title}</h2>
            {description && <p className="text-muted">{description}</p>}
          </div>
          {actions && <div className="flex flex-wrap items-center gap-2">{actions}</div>}
        </div>
      )}
      {flush ? children : <div className="p-4">{children}</div>}
      {footer && (
        <div className="flex flex-wrap items-center justify-end gap-2 border-t bg-subtle px-4 py-2">{footer}</div>
      )}
    </section>
  );
}
