import { Refusal } from "@/server/kernel/refusal";
import { storeUpload } from "@/server/uploads/uploads";
import { serveRoute } from "@/server/web/route";

/** A route, though it writes: a server action would hold the whole file in memory. */
export const POST = serveRoute("operator", (caller, request) => {
  const name = request.nextUrl.searchParams.get("name") ?? "";
  const length = request.headers.get("content-length");
  if (!request.body) throw new Refusal("empty-file", "The request holds no file.");
  return storeUpload(caller, { name, bytes: length === null ? undefined : Number(length), content: request.body });
});
