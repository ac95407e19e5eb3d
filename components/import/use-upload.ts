import { useEffect, useRef, useState } from "react";
import { callAction } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import type { Outcome, Problem } from "@/server/kernel/refusal";
import { whyTooLarge } from "@/server/plan/import-options";
import type { StoredFile } from "@/server/uploads/uploads";

export interface Uploader {
  sending: { name: string; sent: number; size: number } | null;
  problem: Problem | null;
  send(file: File): Promise<void>;
  cancel(): void;
}

/** `fetch` cannot tell how much of a body has been sent. */
function post(
  url: string,
  file: File,
  signal: AbortSignal,
  onProgress: (sent: number) => void,
): Promise<Outcome<StoredFile>> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", url);
    request.responseType = "json";
    request.upload.onprogress = (event) => onProgress(event.loaded);
    request.onerror = request.onabort = () => reject(new Error("The upload broke off."));
    request.onload = () => {
      const message =
        request.status === 413
          ? `A proxy in front of Setwise refused ${file.name} as too large. Ask an admin to raise its limit.`
          : `The server answered with status ${request.status}. Try again in a moment.`;
      resolve(request.response ?? { ok: false, problem: { code: "bad-answer", message } });
    };
    signal.addEventListener("abort", () => request.abort());
    request.send(file);
  });
}

export function useUpload(onStored: (file: StoredFile) => void): Uploader {
  const { database } = useConsole();
  const [sending, setSending] = useState<Uploader["sending"]>(null);
  const [problem, setProblem] = useState<Problem | null>(null);
  const current = useRef<AbortController>(null);
  useEffect(() => () => current.current?.abort(), []);

  const cancel = (): void => {
    current.current?.abort();
    setSending(null);
  };
  const send = async (file: File): Promise<void> => {
    cancel();
    const { name, size } = file;
    const message = size === 0 ? `${name} is empty.` : whyTooLarge(name, size, /\.xlsx$/i.test(name));
    setProblem(message ? { code: "unreadable-file", message } : null);
    if (message) return;
    current.current = new AbortController();
    const { signal } = current.current;
    setSending({ name, size, sent: 0 });
    const url = paths.api(database, "upload", { name });
    const outcome = await callAction(() =>
      post(url, file, signal, (sent) => signal.aborted || setSending({ name, size, sent })),
    );
    if (signal.aborted) return;
    setSending(null);
    if (outcome.ok) onStored(outcome.value);
    else setProblem(outcome.problem);
  };
  return { sending, problem, send, cancel };
}
