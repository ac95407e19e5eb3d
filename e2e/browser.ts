import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, type LaunchOptions } from "@playwright/test";

const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];

/** The fastest comes first. */
const NAMES = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"];

function installed(): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((each) => join(each, name)));
  return [process.env.CHROMIUM_PATH, ...onPath, chromium.executablePath()].find((path) => path && existsSync(path));
}

/** The machine's Chromium, else Playwright's. The copy in npm is a third party's, for a Linux that has neither. */
export async function browserOptions(): Promise<LaunchOptions> {
  const path = installed();
  if (path || process.platform !== "linux") return { executablePath: path, args: QUIET };
  const { default: packaged } = await import("@sparticuz/chromium");
  return { executablePath: await packaged.executablePath(), args: QUIET };
}
