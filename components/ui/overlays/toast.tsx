"use client";

import { AlertCircle, CircleCheck, X } from "lucide-react";
import { type ReactElement, useEffect, useState } from "react";
import { cn } from "../cn";
import { OVERLAY } from "./overlay";

interface Toast {
  id: number;
  message: string;
  tone: "success" | "danger";
}

let show: ((toast: Toast) => void) | undefined;
let count = 0;

/** A passing word on what just happened. A failure stays until it is dismissed. */
export function toast(message: string, tone: Toast["tone"] = "success"): void {
  show?.({ id: ++count, message, tone });
}

export function Toaster(): ReactElement {
  const [toasts, setToasts] = useState<Toast[]>([]);
  useEffect(() => {
    show = (added) => {
      setToasts((shown) => [...shown.filter((each) => each.message !== added.message).slice(-2), added]);
      if (added.tone === "success")
        setTimeout(() => setToasts((shown) => shown.filter((each) => each !== added)), 4000);
    };
  }, []);
  return (
    <div
      aria-live="polite"
      className="pointer-events-none fixed inset-x-4 bottom-4 z-70 flex flex-col items-center gap-2"
    >
      {toasts.map(({ id, message, tone }) => (
        <div key={id} className={cn(OVERLAY, "pointer-events-auto flex max-w-md items-center gap-2.5 py-2 pr-2 pl-3")}>
          {tone === "success" ? (
            <CircleCheck aria-hidden className="text-success" />
          ) : (
            <AlertCircle aria-hidden className="text-danger" />
          )}
          <p className="wrap-anywhere">{message}</p>
          <button
            type="button"
            aria-label="Dismiss"
            onClick={() => setToasts(toasts.filter((each) => each.id !== id))}
            className="grid size-6 shrink-0 place-items-center rounded text-muted hover:bg-hover"
          >
            <X aria-hidden className="size-3.5" />
          </button>
        </div>
      ))}
    </div>
  );
}
