import { decodePlan } from "@/server/plan/link/read-link";
import { downloadProblems } from "@/server/uploads/inspect";
import { pageTimeZone } from "@/server/web/page";
import { serveRoute } from "@/server/web/route";

export const GET = serveRoute("operator", async (caller, request) => {
  const [step] = decodePlan(request.nextUrl.searchParams.get("plan") ?? "").steps;
  return downloadProblems(caller, step, await pageTimeZone(caller));
});
