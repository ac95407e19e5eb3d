"use client";

import { type ReactElement, type ReactNode, useRef } from "react";
import type { Outcome } from "@/server/kernel/refusal";
import { LIMITS } from "@/server/plan/limits";
import { Button } from "./button";

async function readText(file: File): Promise<Outcome<string>> {
  if (file.size > LIMITS.planBytes) {
    const message = `${file.name} is too large: the limit is ${LIMITS.planBytes / 1024 / 1024} MB.`;
    return { ok: false, problem: { code: "too-large", message } };
  }
  try {
    const bytes = new Uint8Array(await file.arrayBuffer());
    const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()] ?? "utf-8";
    return { ok: true, value: new TextDecoder(encoding, { fatal: true }).decode(bytes) };
  } catch {
    const message = `${file.name} cannot be read as UTF-8 text. Save it as UTF-8, and open it again.`;
    return { ok: false, problem: { code: "invalid-text", message } };
  }
}

interface OpenFileProps {
  accept: string;
  onOpen: (text: Outcome<string>, name: string) => void;
  children: ReactNode;
}

/** A button that reads a plan or a file of SQL. */
export function OpenFile({ accept, onOpen, children }: OpenFileProps): ReactElement {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <Button onClick={() => input.current?.click()}>{children}</Button>
      <input
        ref={input}
        type="file"
        hidden
        accept={accept}
        onChange={async ({ target }) => {
          const file = target.files?.[0];
          // So that choosing the same file again, once it is mended, counts as a change.
          target.value = "";
          if (file) onOpen(await readText(file), file.name);
        }}
      />
    </>
  );
}
