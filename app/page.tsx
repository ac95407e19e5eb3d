import { redirect } from "next/navigation";
import { configuredDatabases } from "@/server/db/registry";
import { identify } from "@/server/web/identify";
import { redirectToSignIn } from "@/server/web/page";

/** Opens the first database that lets this person in; failing that, the first one's page says why not. */
export default async function StartPage(): Promise<never> {
  const databases = configuredDatabases();
  for (const { name } of databases) {
    const found = await identify(name);
    if (found.ok) redirect(`/${name}`);
    if (found.problem.code === "signed-out") await redirectToSignIn();
  }
  redirect(`/${databases[0]?.name ?? "sign-in"}`);
}
