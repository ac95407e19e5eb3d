import type { NextRequest } from "next/server";
import type { Caller } from "../auth/caller";
import type { Role } from "../inputs/roles";
import { serveAction } from "./action";
import { statusOf } from "./outcome";

/** Makes the handler of a route under `[database]`. What `body` returns is sent as a JSON outcome, or as it is. */
export function serveRoute<T, Params extends { database: string } = Record<string, string> & { database: string }>(
  role: Role,
  body: (caller: Caller, request: NextRequest, params: Params) => Promise<T | Response>,
): (request: NextRequest, context: { params: Promise<Params> }) => Promise<Response> {
  return async (request, context) => {
    const params = await context.params;
    const outcome = await serveAction(params.database, role, (caller) => body(caller, request, params));
    const response =
      outcome.ok && outcome.value instanceof Response
        ? outcome.value
        : Response.json(outcome, { status: outcome.ok ? 200 : statusOf(outcome.problem) });
    response.headers.append("cache-control", "no-store");
    response.headers.set("x-content-type-options", "nosniff");
    response.headers.set("content-security-policy", "default-src 'none'; frame-ancestors 'none'");
    return response;
  };
}
