import { servePublic } from "@/server/auth/door";
import { statusOf } from "@/server/auth/outcome";
import { finishSingleSignOn } from "@/server/auth/single-sign-on";

export async function GET(request: Request): Promise<Response> {
  const outcome = await servePublic(() => finishSingleSignOn(request));
  return outcome.ok ? outcome.value : new Response(outcome.problem.message, { status: statusOf(outcome.problem) });
}
