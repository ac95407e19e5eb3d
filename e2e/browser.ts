import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, type LaunchOptions } from "@playwright/test";

const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];

function installed(): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((each) => join(each, name)),
  );
  return [process.env.CHROMIUM_PATH, ...onPath, chromium.executablePath()].find((path) => path && existsSync(path));
}

/** The machine's Chromium, else Playwright's, else on Linux the one that npm installed. CI takes that, as the fastest. */
export async function browserOptions(): Promise<LaunchOptions> {
  const path = process.env.CI && process.platform === "linux" && process.arch === "x64" ? undefined : installed();
  if (path || process.platform !== "linux") return { executablePath: path, args: QUIET };
  const { default: packaged } = await import("@sparticuz/chromium");
  return { executablePath: await packaged.executablePath(), args: QUIET };
}
