import { checkBatchable } from "@/server/runs/batchable";
import { readBatchingRequest } from "@/server/runs/parse-request";
import { serveRoute } from "@/server/web/route";

export const POST = serveRoute("operator", async (caller, request) => {
  const { work, batching } = await readBatchingRequest(request);
  await checkBatchable(caller, work, batching, request.signal);
  return true;
});
