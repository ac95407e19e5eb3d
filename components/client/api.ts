import type { ErrorCode } from "@/server/kernel/error-codes";
import type { Outcome } from "@/server/kernel/refusal";

let signInAgain: (() => Promise<boolean>) | undefined;
/** One sign-in dialog serves all the calls that are refused meanwhile. */
let asking: Promise<boolean> | undefined;
let signIns = 0;

/** The frame says how to ask for a new sign-in. The answer is whether one was made. */
export function onSignedOut(ask: typeof signInAgain): void {
  [signInAgain, asking] = [ask, undefined];
}

function askOnce(): Promise<boolean> | undefined {
  asking ??= signInAgain?.().then((made) => {
    asking = undefined;
    if (made) signIns++;
    return made;
  });
  return asking;
}

function failed(code: ErrorCode, message: string): Outcome<never> {
  return { ok: false, problem: { code, message } };
}

const UNREACHABLE = "Setwise did not answer. Check your connection and try again; what you typed is still here.";

/** A call that was refused for want of a sign-in did nothing, so it is safe to repeat. */
async function withSignInRetry<T>(call: () => Promise<Outcome<T>>): Promise<Outcome<T>> {
  const before = signIns;
  const outcome = await call();
  if (outcome.ok || outcome.problem.code !== "signed-out") return outcome;
  // A slow call may have set out before the sign-in that has since been made.
  return signIns > before || (await askOnce()) ? call() : outcome;
}

/** Reads what `streamProgress` sends. */
async function outcomeOf<T, P>(
  body: ReadableStream<BufferSource>,
  onProgress?: (progress: P) => void,
): Promise<Outcome<T>> {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const events = (rest + part.value).split("\n\n");
    rest = events.pop() ?? "";
    for (const text of events) {
      const event = JSON.parse(text.slice("data:".length)) as Outcome<T> | { progress: P };
      if ("ok" in event) return event;
      onProgress?.(event.progress);
    }
  }
  return failed("network", UNREACHABLE);
}

/** GETs a route, or POSTs `body` to it: a Blob as it is, anything else as JSON. Never throws. */
export function callApi<T, P = never>(
  url: string,
  { body, signal, onProgress }: { body?: unknown; signal?: AbortSignal; onProgress?: (progress: P) => void } = {},
): Promise<Outcome<T>> {
  const headers = { "content-type": "application/json", ...(onProgress && { accept: "text/event-stream" }) };
  const post: RequestInit =
    body instanceof Blob ? { method: "POST", body } : { method: "POST", body: JSON.stringify(body), headers };
  return withSignInRetry(async () => {
    try {
      const response = await fetch(url, { signal, cache: "no-store", ...(body === undefined ? {} : post) });
      const type = response.headers.get("content-type");
      if (type?.includes("json")) return (await response.json()) as Outcome<T>;
      if (type?.includes("event-stream") && response.body) return await outcomeOf<T, P>(response.body, onProgress);
      return failed("bad-answer", `The server answered with status ${response.status}. Try again in a moment.`);
    } catch {
      return signal?.aborted ? failed("cancelled", "It was cancelled.") : failed("network", UNREACHABLE);
    }
  });
}

/** Calls a server action. Never throws. */
export function callAction<T>(action: () => Promise<Outcome<T>>): Promise<Outcome<T>> {
  return withSignInRetry(() =>
    action().catch((error: unknown) => {
      // The router is already on its way to another page, so there is nothing to answer.
      if (error instanceof Error && error.message === "NEXT_REDIRECT") return new Promise<never>(() => {});
      return error instanceof Error && error.name === "UnrecognizedActionError"
        ? failed("outdated-page", "Setwise was upgraded since this page was opened. Reload it and try again.")
        : failed("network", UNREACHABLE);
    }),
  );
}
