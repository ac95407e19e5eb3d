import { AlertCircle, AlertTriangle, CircleCheck, Info } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { cn } from "../cn";
import { TONES, type Tone } from "./tone";

const ICONS = { neutral: Info, accent: Info, success: CircleCheck, warning: AlertTriangle, danger: AlertCircle };

interface CalloutProps {
  tone?: Tone;
  title?: ReactNode;
  icon?: ReactNode;
  action?: ReactNode;
  role?: "alert" | "status";
  className?: string;
  children?: ReactNode;
}

export function Callout({
  tone = "neutral",
  title,
  icon,
  action,
  role,
  className,
  children,
}: CalloutProps): ReactElement {
  const Icon = ICONS[tone];
  return (
    <div role={role} className={cn("flex gap-2.5 rounded-lg border px-3 py-2.5 text-left", TONES[tone], className)}>
      <span className="mt-0.5">{icon ?? <Icon aria-hidden />}</span>
      <div className="flex min-w-0 flex-1 flex-wrap items-start gap-x-4 gap-y-2">
        <div className="wrap-anywhere min-w-0 grow basis-56 text-ink">
          {title && <p className="font-medium">{title}</p>}
          {children}
        </div>
        {action && <div className="-my-1 flex flex-wrap gap-2">{action}</div>}
      </div>
    </div>
  );
}
