import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { expect, expectAccessible, test } from "./fixtures";

test("a webhook's test message is sent by the worker, and shows in the log", async ({ page, signIn }) => {
  const bodies: string[] = [];
  const receiver = createServer(async (request, response) => {
    bodies.push(Buffer.concat(await request.toArray()).toString());
    response.end();
  });
  await once(receiver.listen(0, "127.0.0.1"), "listening");
  const host = `127.0.0.1:${(receiver.address() as AddressInfo).port}`;
  try {
    await signIn("admin");
    await page.goto("/staging/settings/webhooks", { waitUntil: "networkidle" });
    await page.getByRole("button", { name: "Add a webhook" }).click();
    await page.getByLabel("URL").fill(`http://${host}/hook`);
    await page.getByLabel("Format").selectOption("slack");
    await page.getByRole("button", { name: "Add webhook" }).click();
    await expect(page.getByRole("dialog", { name: "The signing secret" })).toContainText("whsec_");
    await page.getByRole("button", { name: "Done" }).click();

    await page.getByRole("listitem").filter({ hasText: host }).getByRole("button", { name: "Send a test" }).click();
    await expect(page.getByRole("row").filter({ hasText: host }).filter({ hasText: "test" })).toContainText(
      "HTTP 200",
      { timeout: 20_000 },
    );
    expect(bodies.join()).toContain("sent a test from Setwise");
    await expectAccessible(page);

    await page.getByRole("button", { name: `More for ${host}` }).click();
    await page.getByRole("menuitem", { name: "Remove" }).click();
    await page.getByRole("dialog").getByRole("button", { name: "Remove" }).click();
    await expect(page.getByText(host)).toHaveCount(0);
  } finally {
    receiver.close();
  }
});
