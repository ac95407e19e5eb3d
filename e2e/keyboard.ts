import type { Locator } from "@playwright/test";
import { expect } from "./fixtures";

/** Fails if it takes more presses than `most`. */
export async function tabTo(target: Locator, most = 80, key = "Tab"): Promise<void> {
  const element = await target.elementHandle();
  for (let presses = 0; presses < most; presses++) {
    if (await element?.evaluate((each) => each === document.activeElement)) return;
    await target.page().keyboard.press(key);
  }
  await expect(target).toBeFocused();
}
