import { Refusal } from "../kernel/refusal";

/** Room for the largest plan, once it is escaped. */
const MAX_BYTES = 24 * 1024 * 1024;

/** A request's JSON body. It stops reading at the limit. */
export async function readJson(request: Request): Promise<unknown> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const reader = request.body?.getReader();
  const next = async (): Promise<Uint8Array | undefined> => {
    // A read fails when the browser has given the request up, as it does whenever someone types on.
    const part = await reader?.read().catch(() => Promise.reject(new Refusal("cancelled", "It was cancelled.")));
    return part?.value;
  };
  for (let chunk = await next(); chunk; chunk = await next()) {
    size += chunk.length;
    if (size > MAX_BYTES) throw new Refusal("too-large", "The request is too large. A plan may have at most 10 MB.");
    chunks.push(chunk);
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    throw new Refusal("invalid-input", "The request's body is not JSON.");
  }
}
