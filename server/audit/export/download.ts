import { download } from "../../files/write/download";
import { EXPORT_TYPES, type ExportFormat, type Write } from "./formats";

export async function downloadExport(
  fileName: string,
  format: ExportFormat,
  produce: (write: Write) => Promise<void>,
): Promise<Response> {
  const response = await download(`${fileName}.${format}`, produce);
  response.headers.set("content-type", EXPORT_TYPES[format]);
  return response;
}

/** Only finds out whether the export would be refused, which a browser could not show once it downloads. */
export async function checkExport(produce: (write: Write) => Promise<void>): Promise<null> {
  const enough = new Error("The export has begun, so it is not refused.");
  await produce(() => Promise.reject(enough)).catch((error: unknown) => {
    if (error !== enough) throw error;
  });
  return null;
}
