import { removeDemo } from "../../demo/server";
import { openDemo } from "../connect/open-demo";
import { interruptible } from "../terminal/interrupt";
import type { VerbOutput } from "../terminal/output";

export function resetDemoVerb(): Promise<VerbOutput> {
  return interruptible(async () => {
    await removeDemo();
    await (await openDemo()).stop();
    return { json: { status: "reset" }, text: "The demo is as new." };
  });
}
