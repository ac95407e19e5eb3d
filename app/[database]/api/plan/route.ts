import { serveRoute } from "@/server/auth/door";
import { findStoredPlan } from "@/server/drafts/stored-plan";

export const GET = serveRoute("operator", (caller, request) =>
  findStoredPlan(caller, new URL(request.url).searchParams),
);
