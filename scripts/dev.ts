// `next dev` with a worker beside it, on the demo unless DATABASE_URL is set.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { openDemo } from "../server/cli/connect/open-demo";
import { interruptible } from "../server/cli/terminal/interrupt";
import { awaitSetupLink } from "../server/cli/verbs/accounts";
import { readDatabases } from "../server/db/configuration";
import { runWorker } from "../server/jobs/worker";

const { PORT = "3000" } = process.env;
Object.assign(process.env, { PORT, SETWISE_HOST: "127.0.0.1" });
const demo = readDatabases().length === 0 ? await openDemo() : null;
await interruptible(async (signal) => {
  const next = spawn(process.execPath, ["node_modules/next/dist/bin/next", "dev", "-H", "127.0.0.1"], {
    stdio: "inherit",
  });
  signal.addEventListener("abort", () => next.kill());
  void awaitSetupLink(`http://127.0.0.1:${PORT}`, signal).then(
    (link) => link && console.log(`Create the admin at ${link}`),
  );
  void runWorker(readDatabases(), signal);
  await once(next, "exit");
});
await demo?.stop();
process.exit();
