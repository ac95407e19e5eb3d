import { readJson, serveRoute } from "@/server/auth/door";
import { convertSql } from "@/server/formulas/convert-sql";

export const POST = serveRoute("operator", async (caller, request) => convertSql(caller, await readJson(request)));
