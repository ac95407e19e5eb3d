import type { ComponentProps, ReactElement } from "react";
import { cn } from "../cn";
import { TONES, type Tone } from "./tone";

export function Badge({
  tone = "neutral",
  className,
  ...rest
}: ComponentProps<"span"> & { tone?: Tone }): ReactElement {
  const shape =
    "inline-flex h-5 shrink-0 items-center gap-1 whitespace-nowrap rounded border px-1.5 font-medium text-xs [&_svg]:size-3";
  return <span className={cn(shape, TONES[tone], className)} {...rest} />;
}
