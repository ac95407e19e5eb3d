import { furnishDemo } from "../../demo/seed";
import { type Demo, removeDemo, startDemo } from "../../demo/server";
import { withDatabase } from "../connect/caller";
import { interruptible } from "../terminal/interrupt";
import type { Answer } from "../terminal/output";

/** Starts the demo, and makes it this process's only database: its accounts have no passwords. */
export async function openDemo(): Promise<Demo> {
  const demo = await startDemo();
  Object.assign(process.env, { SETWISE_DEMO_URL: demo.url, DATABASE_URL: "", SETWISE_DATABASES: "" });
  try {
    await withDatabase("shop", demo.url, ({ database }) => furnishDemo(database));
    return demo;
  } catch (error) {
    await demo.stop();
    throw error;
  }
}

export function resetDemoVerb(): Promise<Answer> {
  return interruptible(async () => {
    await removeDemo();
    await (await openDemo()).stop();
    return { json: { status: "reset" }, text: "The demo is as new." };
  });
}
