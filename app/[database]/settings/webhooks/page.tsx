import type { Metadata } from "next";
import type { ReactElement } from "react";
import { DeliveryLog } from "@/components/settings/delivery-log";
import { Webhooks } from "@/components/settings/webhooks";
import { pageCaller } from "@/server/web/page";
import { readWebhooks } from "@/server/webhooks/settings";

export const metadata: Metadata = { title: "Webhooks" };

export default async function WebhooksPage({
  params,
}: {
  params: Promise<{ database: string }>;
}): Promise<ReactElement> {
  const settings = await readWebhooks(await pageCaller((await params).database, "admin"));
  return (
    <>
      <Webhooks webhooks={settings.webhooks} />
      {settings.webhooks.length > 0 && <DeliveryLog {...settings} />}
    </>
  );
}
