import { listTimeZones } from "@/server/browse/time-zones";
import { serveRoute } from "@/server/web/route";

export const GET = serveRoute("viewer", listTimeZones);
