import { findStoredPlan } from "@/server/drafts/stored-plan";
import { serveRoute } from "@/server/web/route";

export const GET = serveRoute("operator", (caller, request) =>
  findStoredPlan(caller, new URL(request.url).searchParams),
);
