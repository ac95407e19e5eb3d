import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { join } from "node:path";
import { packageRoot } from "../db/package-root";

export interface Ended {
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface Command {
  process: ChildProcessWithoutNullStreams;
  ended: Promise<Ended>;
  /** Waits until either stream has shown this. */
  printed(pattern: RegExp): Promise<RegExpMatchArray>;
  stop(signal?: NodeJS.Signals): Promise<Ended>;
}

/** Starts the built `setwise` command. It inherits none of our settings, so it reaches only what `env` names. */
export function startCommand(
  args: string[],
  env: Record<string, string>,
  program = [process.execPath, join(packageRoot(), "dist", "setwise.js")],
): Command {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(SETWISE_|PG|DATABASE_URL$|PORT$|NODE_ENV$|FORCE_COLOR$)/.test(name),
  );
  const [file = "", ...first] = program;
  const child = spawn(file, [...first, ...args], {
    env: { ...Object.fromEntries(inherited), ...env } as NodeJS.ProcessEnv,
  });
  const seen = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text: string) => {
      seen[stream] += text;
      child.emit("printed");
    });
  }
  const ended = new Promise<Ended>((resolve) => child.on("close", (status) => resolve({ status, ...seen })));
  return {
    process: child,
    ended,
    printed: (pattern) =>
      new Promise((resolve, reject) => {
        const look = (): void => {
          const match = (seen.stdout + seen.stderr).match(pattern);
          if (match) resolve(match);
        };
        child.on("printed", look);
        look();
        void ended.then(() => reject(new Error(`It ended without printing ${pattern}:\n${seen.stdout}${seen.stderr}`)));
      }),
    stop: (signal = "SIGTERM") => {
      child.kill(signal);
      return ended;
    },
  };
}
