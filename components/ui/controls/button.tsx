import Link from "next/link";
import type { ComponentProps, ReactElement } from "react";
import { cn } from "../cn";
import { Spinner } from "../feedback/spinner";
import { Tooltip } from "../overlays/tooltip";

const VARIANTS = {
  primary: "border-transparent bg-accent-solid text-white shadow-control hover:brightness-90",
  secondary: "border-line-strong bg-surface text-ink shadow-control hover:bg-hover",
  ghost: "border-transparent text-muted hover:bg-hover hover:text-ink aria-expanded:bg-hover",
  danger: "border-transparent bg-danger-solid text-white shadow-control hover:brightness-90",
};

const SIZES = { sm: "h-7 gap-1 px-2 text-xs [&_svg]:size-3.5", md: "h-8 gap-1.5 px-3", lg: "h-10 gap-2 px-4" };

interface ButtonStyle {
  variant?: keyof typeof VARIANTS;
  size?: keyof typeof SIZES;
  className?: string;
}

/** For what must be a plain `<a>` or `<label>`, such as a download. */
export function buttonClass({ variant = "secondary", size = "md", className }: ButtonStyle = {}): string {
  return cn(
    "inline-flex shrink-0 select-none items-center justify-center whitespace-nowrap rounded-md border font-medium text-sm",
    "disabled:pointer-events-none disabled:opacity-50",
    VARIANTS[variant],
    SIZES[size],
    className,
  );
}

type ButtonProps = ComponentProps<"button"> & ButtonStyle & { busy?: boolean };

export function Button({ variant, size, className, busy, disabled, children, ...rest }: ButtonProps): ReactElement {
  return (
    <button
      type="button"
      disabled={disabled || busy}
      aria-busy={busy || undefined}
      className={buttonClass({ variant, size, className: cn(busy && "[&>svg:not(:first-child)]:hidden", className) })}
      {...rest}
    >
      {busy && <Spinner />}
      {children}
    </button>
  );
}

export function ButtonLink({
  variant,
  size,
  className,
  ...rest
}: ComponentProps<typeof Link> & ButtonStyle): ReactElement {
  return <Link className={buttonClass({ variant, size, className })} {...rest} />;
}

/** A square button around an icon. `label` is its name and its tooltip. */
export function IconButton({ label, size = "sm", className, ...rest }: ButtonProps & { label: string }): ReactElement {
  return (
    <Tooltip content={label}>
      <Button
        variant="ghost"
        size={size}
        aria-label={label}
        className={cn("aspect-square px-0", className)}
        {...rest}
      />
    </Tooltip>
  );
}
