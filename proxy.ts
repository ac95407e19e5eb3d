import { type NextRequest, NextResponse } from "next/server";
import { publicUrl, requireOwnOrigin } from "@/server/auth/origin";
import { isRefusal } from "@/server/kernel/refusal";
import { contentSecurityPolicy } from "@/server/web/content-policy";

/** Sets the pages' security headers. It signs nobody in: every page, action and route checks for itself. */
export function proxy(request: NextRequest): NextResponse {
  try {
    requireOwnOrigin(request.headers);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return new NextResponse(error.message, { status: 403 });
  }
  const nonce = btoa(crypto.randomUUID());
  const policy = contentSecurityPolicy(nonce);
  const headers = new Headers(request.headers);
  // Next.js takes the nonce for its own scripts from the request's copy of the policy.
  headers.set("content-security-policy", policy);
  headers.set("x-nonce", nonce);
  headers.set("x-path", request.nextUrl.pathname + request.nextUrl.search);
  // It also compares an action's Origin with this, which a reverse proxy may have left out.
  const url = publicUrl();
  if (url && headers.get("origin") === url.origin) headers.set("x-forwarded-host", url.host);

  const response = NextResponse.next({ request: { headers } });
  response.headers.set("content-security-policy", policy);
  response.headers.set("referrer-policy", "same-origin");
  response.headers.set("x-content-type-options", "nosniff");
  response.headers.set("cross-origin-opener-policy", "same-origin");
  if (url?.protocol === "https:") response.headers.set("strict-transport-security", "max-age=31536000");
  return response;
}

// Next.js buffers the body of whatever passes here, so routes, which stream, make the same checks in `serveRoute`.
export const config = { matcher: "/((?!_next/static/|[^/]+/api/|healthz$|readyz$|metrics$).*)" };
