import { redirect } from "next/navigation";
import { paths } from "@/components/client/paths";
import { pageCaller } from "@/server/web/page";

export default async function SettingsPage({ params }: { params: Promise<{ database: string }> }): Promise<never> {
  const { database } = await pageCaller((await params).database, "admin");
  redirect(paths.settings(database.name, "people"));
}
