import { seedDemo } from "../../demo/seed";
import type { Demo } from "../../demo/server";
import { startDemo } from "../../demo/server";
import { withDatabase } from "./caller";

/** Starts the demo, and makes it this process's only database: its accounts have no passwords. */
export async function openDemo(): Promise<Demo> {
  const demo = await startDemo();
  Object.assign(process.env, { SETWISE_DEMO_URL: demo.url, DATABASE_URL: "", SETWISE_DATABASES: "" });
  try {
    await withDatabase("shop", demo.url, ({ database }) => seedDemo(database));
    return demo;
  } catch (error) {
    await demo.stop();
    throw error;
  }
}
