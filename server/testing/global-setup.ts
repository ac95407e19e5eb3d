import type { TestProject } from "vitest/node";
import { startTestCluster } from "./cluster";
import { startPooler } from "./pooler";

declare module "vitest" {
  interface ProvidedContext {
    /** The superuser's connection string. */
    server: string;
    /** Where set, the tests' role connects through PgBouncer on this port. */
    poolerPort: number | null;
  }
}

/** Gives each project its server: the one that SETWISE_TEST_PG18 or SETWISE_TEST_PG14 names, or a throwaway one. */
export default async function setup(project: TestProject): Promise<() => Promise<void>> {
  const version = project.name === "pg14" ? 14 : 18;
  const given = process.env[`SETWISE_TEST_PG${version}`];
  const cluster = given ? null : await startTestCluster(version);
  const server = given ?? cluster?.url() ?? "";
  const pooler = project.name === "pgbouncer" ? await startPooler(server) : null;
  project.provide("server", server);
  project.provide("poolerPort", pooler?.port ?? null);
  return async () => {
    await pooler?.stop();
    await cluster?.remove();
  };
}
