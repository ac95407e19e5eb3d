import { z } from "zod";
import { downloadWithKeys, hasKeys } from "@/server/uploads/with-keys";
import { serveRoute } from "@/server/web/route";

/** With `ask`, it only says whether there is such a file. */
export const GET = serveRoute<boolean>("operator", (caller, { nextUrl: { searchParams } }) => {
  const run = z
    .int()
    .positive()
    .parse(Number(searchParams.get("run")));
  return searchParams.has("ask") ? hasKeys(caller, run) : downloadWithKeys(caller, run);
});
