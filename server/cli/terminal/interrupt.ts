import { once } from "node:events";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** npm passes Ctrl-C on to a process that the terminal has signalled already. */
const ECHO_MS = 1000;

/** While `body` runs, Ctrl-C and SIGTERM abort its signal. A second one ends the process at once. */
export async function interruptible<T>(body: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let first: number | undefined;
  const interrupt = (): void => {
    first ??= Date.now();
    if (Date.now() - first > ECHO_MS) process.exit(1);
    controller.abort();
  };
  for (const name of SIGNALS) process.on(name, interrupt);
  try {
    return await body(controller.signal);
  } finally {
    // After an interruption the handlers stay, so that its echo does not cut the clean-up short.
    if (first === undefined) for (const name of SIGNALS) process.off(name, interrupt);
  }
}

export async function interrupted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, "abort");
}
