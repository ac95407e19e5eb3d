import { transaction } from "@/server/db/transaction";
import { policyVerdict } from "@/server/policy/enforce";
import { readPreviewRequest } from "@/server/runs/parse-request";
import { preview } from "@/server/runs/preview";
import { serveRoute } from "@/server/web/route";

export const POST = serveRoute("operator", async (caller, request) => {
  const { work, ...options } = await readPreviewRequest(request);
  const result = await preview(caller, work, { ...options, signal: request.signal });
  const verdict = await transaction(caller.database, { mode: "read" }, (tx) => policyVerdict(tx, result.footprint));
  return { preview: result, verdict };
});
