"use client";

import { Menu, Search, Unplug } from "lucide-react";
import { usePathname } from "next/navigation";
import { type ReactElement, type ReactNode, useEffect, useRef, useState } from "react";
import { type DatabaseBadge, useConsole } from "@/components/client/console";
import { useStatus } from "@/components/client/queries/use-status";
import { Button, buttonClass } from "@/components/ui/controls/button";
import { Dialog } from "@/components/ui/overlays/dialog";
import { useShortcut } from "@/components/ui/use-shortcut";
import type { SignInMethods } from "@/server/auth/sign-in-methods";
import { CommandPalette } from "./command-palette";
import { backgroundStyle, DatabaseIcon } from "./database-icon";
import { Sidebar } from "./sidebar";
import { SignInAgain } from "./sign-in-again";

interface FrameProps {
  current: DatabaseBadge;
  email: string;
  methods: SignInMethods;
  children: ReactNode;
}

/** What stands around every page of a database. */
export function Frame({ current, email, methods, children }: FrameProps): ReactElement {
  const { actor } = useConsole();
  const [open, setOpen] = useState<"palette" | "drawer" | null>(null);
  // The actor is a new object after every refresh, which is when a review may have moved on.
  const status = useStatus(current.name, actor);
  const trouble = status?.ok === false && status.problem.code !== "signed-out" ? status.problem : null;
  useShortcut("k", () => setOpen((now) => (now === "palette" ? null : "palette")));

  // On a new page the keyboard starts there, not back at the top of the navigation.
  const main = useRef<HTMLElement>(null);
  const path = usePathname();
  const shown = useRef(path);
  useEffect(() => {
    if (shown.current !== path && !main.current?.contains(document.activeElement)) main.current?.focus();
    shown.current = path;
  }, [path]);

  const sidebar = (
    <Sidebar
      current={current}
      email={email}
      inbox={status?.ok ? status.value.inbox : 0}
      reachable={!trouble}
      onFind={() => setOpen("palette")}
    />
  );
  return (
    <div className="flex h-dvh flex-col">
      <header className="shrink-0">
        <a href="#main" className={buttonClass({ className: "fixed top-2 left-2 z-70 not-focus:-translate-y-16" })}>
          Skip to the page
        </a>
        {current.production && (
          <p style={backgroundStyle(current.colour)} className="truncate px-4 py-1 text-center font-semibold text-xs">
            {/^prod(uction)?$/i.test(current.label) ? "Production" : `Production · ${current.label}`}
          </p>
        )}
        <div className="flex h-12 items-center gap-2 border-b bg-subtle px-2 lg:hidden">
          <Button
            variant="ghost"
            aria-label="Open the navigation"
            className="size-9 px-0"
            onClick={() => setOpen("drawer")}
          >
            <Menu />
          </Button>
          <DatabaseIcon database={current} />
          <span className="flex-1 truncate font-semibold">{current.label}</span>
          <Button variant="ghost" aria-label="Find a table" className="size-9 px-0" onClick={() => setOpen("palette")}>
            <Search />
          </Button>
        </div>
        <div role="status">
          {trouble && (
            <p className="flex items-start justify-center gap-2 border-warning/25 border-b bg-warning-soft px-4 py-1.5">
              <Unplug aria-hidden className="mt-0.5 text-warning" />
              <span>{trouble.message} This page keeps trying.</span>
            </p>
          )}
        </div>
      </header>
      <div className="flex min-h-0 flex-1">
        <aside aria-label="Navigation" className="w-60 shrink-0 border-r max-lg:hidden">
          {sidebar}
        </aside>
        <main
          ref={main}
          id="main"
          tabIndex={-1}
          className="relative flex min-w-0 flex-1 flex-col overflow-auto outline-none"
        >
          {children}
        </main>
      </div>
      <Dialog
        bare
        size="sheet"
        title="Navigation"
        open={open === "drawer"}
        onOpenChange={() => setOpen(null)}
        className="right-auto left-0 w-72 border-r border-l-0"
      >
        <div
          className="h-full"
          onClickCapture={(event) =>
            event.target instanceof Element && event.target.closest("a") && setTimeout(setOpen, 0, null)
          }
        >
          {sidebar}
        </div>
      </Dialog>
      {open === "palette" && <CommandPalette onClose={() => setOpen(null)} />}
      <SignInAgain methods={methods} email={email} />
    </div>
  );
}
