"use client";

import type { ReactElement } from "react";
import { CopyButton } from "@/components/ui/controls/copy-button";
import { Input } from "@/components/ui/controls/input";
import { DialogActions } from "@/components/ui/overlays/dialog";

/** The body of a dialog that hands over a link. */
export function OneTimeLink({ path, lasts }: { path: string; lasts: string }): ReactElement {
  const url = new URL(path, location.origin).href;
  return (
    <>
      <div className="flex gap-2">
        <Input
          aria-label="One-time link"
          readOnly
          autoFocus
          value={url}
          onFocus={(event) => event.target.select()}
          className="font-mono text-xs"
        />
        <CopyButton text={url} label="Copy link" labelled />
      </div>
      <p className="mt-2 text-muted">
        It works once, within {lasts}, and is not shown again. Setwise sends no mail, so pass it on yourself, in
        private.
      </p>
      <DialogActions cancel="Done" />
    </>
  );
}
