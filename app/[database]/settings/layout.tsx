import type { ReactElement, ReactNode } from "react";
import { paths } from "@/components/client/paths";
import { SETTINGS_PAGES } from "@/components/client/sections";
import { LostOwners } from "@/components/settings/lost-owners";
import { Page, PageHeader } from "@/components/ui/layout/page";
import { LinkTabs } from "@/components/ui/layout/tabs";
import { listLostPolicies } from "@/server/policy/set-policy";
import { listLostRules } from "@/server/rules/lost-rules";
import { pageCaller } from "@/server/web/page";

interface LayoutProps {
  params: Promise<{ database: string }>;
  children: ReactNode;
}

export default async function SettingsLayout({ params, children }: LayoutProps): Promise<ReactElement> {
  const { database } = await params;
  const caller = await pageCaller(database, "admin");
  const [rules, policies] = [await listLostRules(caller), await listLostPolicies(caller)];
  const tabs = SETTINGS_PAGES.map(({ section, label }) => ({ label, href: paths.settings(database, section) }));
  return (
    <Page>
      <PageHeader
        title="Settings"
        description="They hold for this database. Every change of them goes into the audit trail."
      />
      <LinkTabs label="Settings" tabs={tabs} className="-mt-1 gap-5" />
      <LostOwners rules={rules} policies={policies} />
      {children}
    </Page>
  );
}
