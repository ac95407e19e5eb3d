import type { ReactElement } from "react";
import { Examples } from "@/components/home/examples";
import { FirstSteps, OwnDatabase } from "@/components/home/first-steps";
import { LargestTables } from "@/components/home/largest-tables";
import { RecentRuns } from "@/components/home/recent-runs";
import { Page, PageHeader } from "@/components/ui/layout/page";
import { plural } from "@/components/ui/number";
import { configuredDatabases } from "@/server/db/registry";
import { readOverview } from "@/server/web/overview";
import { pageCaller } from "@/server/web/page";

export const metadata = { title: "Home" };

export default async function HomePage({ params }: { params: Promise<{ database: string }> }): Promise<ReactElement> {
  const { database } = await params;
  const caller = await pageCaller(database);
  const { label = database, demo = false } = configuredDatabases().find(({ name }) => name === database) ?? {};
  const overview = await readOverview(caller, demo);
  const size = `${plural(overview.tables, "table")}${overview.views > 0 ? ` and ${plural(overview.views, "view")}` : ""}.`;
  return (
    <Page>
      <PageHeader title={label} description={demo ? `A made-up shop, so nothing here can do harm. ${size}` : size} />
      {overview.examples.length > 0 ? (
        <Examples database={database} examples={overview.examples} />
      ) : (
        overview.tables > 0 && <FirstSteps database={database} actor={caller.actor} />
      )}
      <div className="grid gap-x-3 gap-y-5 lg:grid-cols-3">
        <RecentRuns database={database} runs={overview.recent} className="lg:col-span-2" />
        <LargestTables database={database} overview={overview} />
      </div>
      {demo && <OwnDatabase />}
    </Page>
  );
}
