import { convertSql } from "@/server/formulas/convert-sql";
import { readJson } from "@/server/web/read-json";
import { serveRoute } from "@/server/web/route";

export const POST = serveRoute("operator", async (caller, request) => convertSql(caller, await readJson(request)));
