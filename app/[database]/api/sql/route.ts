import { convertSql } from "@/server/formulas/convert-sql";
import { readJson, serveRoute } from "@/server/web/identify";

export const POST = serveRoute("operator", async (caller, request) => convertSql(caller, await readJson(request)));
