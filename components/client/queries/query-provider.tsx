"use client";

import { focusManager, QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { type ReactElement, type ReactNode, useEffect, useState } from "react";

/** The library's own defaults suit data that is cheap to read and harmless when old. A preview is neither. */
function createQueryClient(): QueryClient {
  return new QueryClient({
    defaultOptions: {
      queries: {
        gcTime: 0,
        retry: false,
        refetchOnWindowFocus: false,
        refetchOnReconnect: false,
        // Setwise may be on this very machine, and where it is out of reach the page must say so rather than wait.
        networkMode: "always",
        // Effects take a new object to mean a new response.
        structuralSharing: false,
      },
    },
  });
}

/** The library watches only whether the tab is visible, and so misses a return from a window beside it. */
function watchWindowFocus(onFocus: () => void): () => void {
  const listener = (): void => onFocus();
  window.addEventListener("focus", listener);
  return () => window.removeEventListener("focus", listener);
}

export function QueryProvider({ children }: { children: ReactNode }): ReactElement {
  // In state, since on the server a module's client would be shared by everyone's requests.
  const [client] = useState(createQueryClient);
  useEffect(() => focusManager.setEventListener(watchWindowFocus), []);
  return <QueryClientProvider client={client}>{children}</QueryClientProvider>;
}
