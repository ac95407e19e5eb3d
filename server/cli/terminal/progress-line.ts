import { setTimeout as sleep } from "node:timers/promises";
import { clipped } from "./output";

const CLEAR = "\r\x1b[K";

/** Shows `line` while `body` runs, if that takes long. A terminal gets one line that is redrawn; a log gets a line now and then. */
export async function withProgressLine<T>(line: () => string | Promise<string>, body: () => Promise<T>): Promise<T> {
  const { stderr } = process;
  const ended = new AbortController();
  const wait = (): Promise<boolean> =>
    sleep(stderr.isTTY ? 700 : 10_000, true, { signal: ended.signal }).catch(() => false);
  const show = async (): Promise<void> => {
    let drawn = false;
    for (; await wait(); drawn = true) {
      const text = await line();
      stderr.write(stderr.isTTY ? CLEAR + clipped(text, (stderr.columns || 80) - 1) : `${text}\n`);
    }
    if (drawn && stderr.isTTY) stderr.write(CLEAR);
  };
  const showing = show();
  return body().finally(() => {
    ended.abort();
    return showing;
  });
}
