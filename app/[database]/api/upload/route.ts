import { serveRoute } from "@/server/auth/door";
import { storeUpload } from "@/server/files/uploads";
import { Refusal } from "@/server/plan/refusal";

/** A route, though it writes: a server action would hold the whole file in memory. */
export const POST = serveRoute("operator", (caller, request) => {
  const name = request.nextUrl.searchParams.get("name") ?? "";
  const length = request.headers.get("content-length");
  if (!request.body) throw new Refusal("empty-file", "The request holds no file.");
  return storeUpload(caller, { name, bytes: length === null ? undefined : Number(length), content: request.body });
});
