import { createHmac } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { transaction } from "../db/transaction";
import type { WebhookInput } from "../inputs/webhook";
import { decideRequest } from "../review/decide";
import { runNow } from "../runs/execute/run-now";
import { person } from "../testing/people";
import { createReviewTeam } from "../testing/review-team";
import { idsUpTo, updating } from "../testing/work";
import { deliverDue } from "./deliver";
import { queueWebhookEvent } from "./queue-event";
import { addWebhook, queueTest, readWebhooks, retryDelivery, updateWebhook } from "./settings";

interface Receiver {
  hook: WebhookInput;
  received: { headers: IncomingHttpHeaders; body: string }[];
  status: number;
}

async function startReceiver(): Promise<Receiver> {
  const server = createServer(async (request, response) => {
    receiver.received.push({ headers: request.headers, body: Buffer.concat(await request.toArray()).toString() });
    response.writeHead(receiver.status, { location: "/elsewhere" }).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/path-is-a-password`;
  const receiver: Receiver = {
    hook: {
      url,
      origin: "https://console.example.com",
      format: "json",
      events: ["request", "decision", "run"],
      enabled: true,
    },
    received: [],
    status: 204,
  };
  return receiver;
}

test("requests, decisions and runs arrive once, signed, and with none of the values that they quote", async () => {
  const { database, caller, author, ask, run, admin } = await createReviewTeam();
  const [json, slack] = [await startReceiver(), await startReceiver()];
  const secret = await addWebhook(caller, json.hook);
  await addWebhook(caller, { ...slack.hook, format: "slack", events: ["decision"] });

  const work = updating("products", idsUpTo(4), "name", "Quokka");
  const id = await ask(
    { ...work, plan: { ...work.plan, title: "Quokka" } },
    { reason: "Quokka", ticket: "https://tickets.example.com/Quokka" },
  );
  await decideRequest(person(database, "<!channel>", "reviewer"), id, {
    revision: 1,
    decision: "approved",
    comment: "Quokka",
  });
  await run(id);
  await expect(
    runNow(author, { work: updating("products", idsUpTo(4), "price", "Quokka"), reason: "Quokka" }),
  ).rejects.toThrow("Quokka");
  await transaction(database, { rollBack: true }, (tx) =>
    queueWebhookEvent(tx, "run", { type: "test", actor: "Rolled back", tables: [] }),
  );
  await Promise.all([deliverDue(database), deliverDue(database), deliverDue(database)]);

  const messages = json.received.map(({ body }) => JSON.parse(body));
  expect(messages.map(({ type }) => type).sort()).toEqual([
    "request.approved",
    "request.opened",
    "run.done",
    "run.failed",
  ]);
  expect(messages.find(({ type }) => type === "request.opened").data).toMatchObject({
    url: `https://console.example.com/test/reviews/${id}`,
    tables: [{ table: { schema: "public", name: "products" }, action: "update", rows: 2 }],
  });
  for (const { headers, body } of json.received) {
    const signed = `${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`;
    const signature = createHmac("sha256", Buffer.from(secret.replace("whsec_", ""), "base64")).update(signed);
    expect(headers["webhook-signature"]).toBe(`v1,${signature.digest("base64")}`);
  }
  expect(slack.received.map(({ body }) => JSON.parse(body))).toEqual([
    {
      text: "[test] &lt;!channel&gt; approved request 1 (1 of 1): update 2 rows in products. <https://console.example.com/test/reviews/1|Open in Setwise>",
    },
  ]);
  expect(JSON.stringify([json.received, slack.received])).not.toMatch(/Quokka|Product \d/);
  const kept = JSON.stringify([await readWebhooks(caller), await admin("SELECT trail::text FROM setwise.trail")]);
  expect(kept).not.toMatch(/whsec_|path-is-a-password/);
});

test("a delivery is retried under one id, follows no redirect, is given up, and can be sent again", async () => {
  const { database, caller, admin } = await createReviewTeam();
  const receiver = await startReceiver();
  await addWebhook(caller, receiver.hook);
  await queueTest(caller, 1);
  const log = async (): Promise<unknown> => (await readWebhooks(caller)).deliveries[0];

  receiver.status = 307;
  await deliverDue(database);
  expect(await log()).toMatchObject({ status: "pending", attempts: 1, outcome: "HTTP 307" });
  expect(await admin("SELECT due_at > created_at + interval '4 seconds' FROM setwise.webhook_deliveries")).toEqual([
    ["t"],
  ]);
  receiver.status = 500;
  for (let round = 0; round < 10; round++) {
    await admin("UPDATE setwise.webhook_deliveries SET due_at = now()");
    await deliverDue(database);
  }
  expect(await log()).toMatchObject({ status: "failed", attempts: 8, outcome: "HTTP 500" });

  receiver.status = 200;
  await retryDelivery(caller, 1);
  await updateWebhook(caller, 1, { format: "json", events: ["run"], enabled: false });
  expect(await deliverDue(database)).toBe(0);
  await updateWebhook(caller, 1, { format: "json", events: ["run"], enabled: true });
  expect(await deliverDue(database)).toBe(1);
  expect(receiver.received).toHaveLength(9);
  expect(new Set(receiver.received.map(({ headers }) => headers["webhook-id"])).size).toBe(1);
});

test("only an admin adds a webhook, and only with a web address", async () => {
  const { caller, reviewer } = await createReviewTeam();
  const { hook } = await startReceiver();
  await expect(addWebhook(reviewer, hook)).rejects.toThrow("admin");
  await expect(addWebhook(caller, { ...hook, url: hook.url.replace("http", "ftp") })).rejects.toThrow(
    "starts with https://",
  );
  await expect(addWebhook(caller, { ...hook, events: [] })).rejects.toThrow("at least one");
  expect((await readWebhooks(caller)).webhooks).toEqual([]);
});
