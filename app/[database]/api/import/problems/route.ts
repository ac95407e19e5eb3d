import { decodePlan } from "@/server/plan/link/read-link";
import { downloadProblems } from "@/server/uploads/inspect";
import { pageTimeZone, serveRoute } from "@/server/web/identify";

export const GET = serveRoute("operator", async (caller, request) => {
  const [step] = decodePlan(request.nextUrl.searchParams.get("plan") ?? "").steps;
  return downloadProblems(caller, step, await pageTimeZone(caller));
});
