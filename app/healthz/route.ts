import { health } from "@/server/jobs/probes";

export function GET(): Response {
  return health();
}
