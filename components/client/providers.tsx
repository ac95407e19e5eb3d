"use client";

import { setNonce } from "get-nonce";
import { Tooltip } from "radix-ui";
import { createContext, type ReactElement, type ReactNode, useContext, useState } from "react";
import { OVERLAYS_ID } from "@/components/ui/overlays/overlay";
import { Toaster } from "@/components/ui/overlays/toast";
import { QueryProvider } from "./queries/query-provider";

const NonceContext = createContext("");

/** What a library must put on the `<style>` elements that it adds, or the content security policy drops them. */
export function useNonce(): string {
  return useContext(NonceContext);
}

export function Providers({ nonce, children }: { nonce: string; children: ReactNode }): ReactElement {
  // A refresh brings a new nonce, while the document keeps the policy that it was loaded with.
  const [first] = useState(nonce);
  if (typeof window !== "undefined") setNonce(first);
  return (
    <NonceContext value={first}>
      <Tooltip.Provider delayDuration={400} disableHoverableContent>
        <QueryProvider>{children}</QueryProvider>
        <section id={OVERLAYS_ID} aria-label="Menus and messages">
          <Toaster />
        </section>
      </Tooltip.Provider>
    </NonceContext>
  );
}
