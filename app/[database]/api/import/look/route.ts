import { sampleFile } from "@/server/uploads/inspect";
import { progressMeter } from "@/server/uploads/progress";
import { streamProgress } from "@/server/web/progress-stream";
import { readJson } from "@/server/web/read-json";
import { serveRoute } from "@/server/web/route";

export const POST = serveRoute("operator", async (caller, request) => {
  const step = await readJson(request);
  const meter = progressMeter();
  return streamProgress(request, meter.now, (signal) => sampleFile(caller, step, { signal, meter }));
});
