import { readiness } from "@/server/jobs/probes";

export function GET(): Promise<Response> {
  return readiness();
}
