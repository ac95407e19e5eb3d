import { explain } from "@/server/runs/explain";
import { readPreviewRequest } from "@/server/runs/parse-request";
import { serveRoute } from "@/server/web/route";

export const POST = serveRoute("operator", async (caller, request) => {
  const { work } = await readPreviewRequest(request);
  return explain(caller, work, { signal: request.signal });
});
