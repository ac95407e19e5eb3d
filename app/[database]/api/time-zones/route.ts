import { listTimeZones } from "@/server/browse/time-zones";
import { serveRoute } from "@/server/web/identify";

export const GET = serveRoute("viewer", listTimeZones);
