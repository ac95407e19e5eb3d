import { metrics } from "@/server/jobs/metrics";

export function GET(request: Request): Promise<Response> {
  return metrics(request.headers.get("authorization"));
}
