import { pageTimeZone, serveRoute } from "@/server/auth/door";
import { downloadProblems } from "@/server/files/inspect";
import { decodePlan } from "@/server/plan/read-link";

export const GET = serveRoute("operator", async (caller, request) => {
  const [step] = decodePlan(request.nextUrl.searchParams.get("plan") ?? "").steps;
  return downloadProblems(caller, step, await pageTimeZone(caller));
});
