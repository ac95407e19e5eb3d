import { z } from "zod";
import { verifyTrail } from "@/server/audit/verify";
import { readJson } from "@/server/web/read-json";
import { serveRoute } from "@/server/web/route";

const question = z.strictObject({ head: z.string().optional() });

export const POST = serveRoute("viewer", async (caller, request) =>
  verifyTrail(caller, { ...question.parse(await readJson(request)), signal: request.signal }),
);
