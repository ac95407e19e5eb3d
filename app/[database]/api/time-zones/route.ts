import { serveRoute } from "@/server/auth/door";
import { listTimeZones } from "@/server/browse/time-zones";

export const GET = serveRoute("viewer", listTimeZones);
