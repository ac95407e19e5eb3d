import { Refusal } from "../../kernel/refusal";
import type { Write } from "./table-writer";

/** A download holds a snapshot of the database, so one that nobody reads must not last. */
const STALL_MS = 60_000;

function headersFor(name: string): HeadersInit {
  const encoded = encodeURIComponent(name.toWellFormed()).replace(
    /['()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16)}`,
  );
  return {
    "content-type": name.endsWith(".xlsx")
      ? "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
      : "text/csv; charset=utf-8",
    "content-disposition": `attachment; filename="${name.replace(/[^\w. -]/g, "_")}"; filename*=UTF-8''${encoded}`,
  };
}

/**
 * Answers with what `produce` writes, at the reader's pace. What it throws before its first write is thrown from
 * here. A later failure breaks the download off, so that half a file never passes for a whole one.
 */
export function download(name: string, produce: (write: Write) => Promise<void>): Promise<Response> {
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const writer = writable.getWriter();
  return new Promise((resolve, reject) => {
    let started = false;
    const write: Write = (bytes) => {
      if (!started) resolve(new Response(readable, { headers: headersFor(name) }));
      started = true;
      return new Promise((written, failed) => {
        const timer = setTimeout(() => failed(new Refusal("cancelled", "The download stalled.")), STALL_MS);
        writer
          .write(typeof bytes === "string" ? Buffer.from(bytes) : bytes)
          .then(written, failed)
          .finally(() => clearTimeout(timer));
      });
    };
    produce(write)
      .then(() => writer.close())
      .catch((error: unknown) => {
        reject(error);
        // Aborting fails only where the reader has gone already.
        writer.abort(error).catch(reject);
      });
  });
}
