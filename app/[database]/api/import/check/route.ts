import { checkFile } from "@/server/uploads/inspect";
import { progressMeter } from "@/server/uploads/progress";
import { pageTimeZone } from "@/server/web/page";
import { streamProgress } from "@/server/web/progress-stream";
import { readJson } from "@/server/web/read-json";
import { serveRoute } from "@/server/web/route";

/** A route, though it writes: a server action can neither tell its progress nor be cancelled. */
export const POST = serveRoute("operator", async (caller, request) => {
  const step = await readJson(request);
  const timeZone = await pageTimeZone(caller);
  const meter = progressMeter();
  return streamProgress(request, meter.now, (signal) => checkFile(caller, step, { timeZone, signal, meter }));
});
