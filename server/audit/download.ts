import { EXPORT_TYPES, type ExportFormat, type Write } from "./export-formats";

/** An export holds a snapshot, which keeps vacuum back, so a reader that stalls is cut off. */
const STALL_MS = 60_000;

/** An export as a download that waits for its reader. What is thrown before the first write is thrown here. */
export async function download(
  fileName: string,
  format: ExportFormat,
  produce: (write: Write) => Promise<void>,
): Promise<Response> {
  let cutOff = (): void => {};
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
    start: (controller) => {
      cutOff = () => controller.error(new Error("The download stalled."));
    },
  });
  const writer = writable.getWriter();
  await new Promise<void>((started, refused) => {
    const write: Write = async (text) => {
      started();
      const timer = setTimeout(cutOff, STALL_MS);
      await writer.write(Buffer.from(text)).finally(() => clearTimeout(timer));
    };
    produce(write)
      .then(() => writer.close())
      .catch((error: unknown) => {
        refused(error);
        // A broken stream, so that a short file is never taken for a whole one.
        return writer.abort(error);
      });
  });
  return new Response(readable, {
    headers: {
      "content-type": EXPORT_TYPES[format],
      "content-disposition": `attachment; filename="${fileName}.${format}"`,
    },
  });
}

/** Only finds out whether the export would be refused, which a browser could not show once it downloads. */
export async function checkExport(produce: (write: Write) => Promise<void>): Promise<null> {
  const enough = new Error("The export has begun, so it is not refused.");
  await produce(() => Promise.reject(enough)).catch((error: unknown) => {
    if (error !== enough) throw error;
  });
  return null;
}
