import { finishSingleSignOn } from "@/server/auth/single-sign-on";
import { servePublic } from "@/server/web/identify";
import { statusOf } from "@/server/web/outcome";

export async function GET(request: Request): Promise<Response> {
  const outcome = await servePublic(() => finishSingleSignOn(request));
  return outcome.ok ? outcome.value : new Response(outcome.problem.message, { status: statusOf(outcome.problem) });
}
