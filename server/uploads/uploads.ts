import { randomUUID } from "node:crypto";
import { and, eq } from "drizzle-orm";
import { type Caller, requireRole } from "../auth/caller";
import type { Database } from "../db/database";
import { type Upload, uploadChunks, uploads } from "../db/schema/uploads";
import { checkSize, type Source } from "../files/read/source";
import { surveyFile } from "../files/read/survey";
import { findUpload } from "../files/stage/find-upload";
import { Refusal } from "../kernel/refusal";
import type { ImportStep } from "../plan/types";

const CHUNK_BYTES = 512 * 1024;

/** The fields by which a step names a stored file. */
export type StoredFile = Required<Pick<ImportStep, "file" | "upload" | "sha256">>;

/** Keeps a file in the database, so that any server can read it, and read it again in another way. */
export async function storeUpload(
  caller: Caller,
  file: { name: string; bytes?: number; content: AsyncIterable<Uint8Array> },
): Promise<StoredFile> {
  requireRole(caller.actor, "operator");
  const name = file.name.toWellFormed().replace(/^.*[\\/]|\p{Cc}/gsu, "");
  if (!name || name.length > 255) throw new Refusal("invalid-request", "A file needs a name of 1 to 255 characters.");
  checkSize(name, file.bytes ?? 0, /\.xlsx$/i.test(name));
  const { orm } = caller.database;
  const id = randomUUID();

  async function* stored(): AsyncGenerator<Buffer> {
    let [pieces, size, position] = [[] as Uint8Array[], 0, 0];
    async function* flush(): AsyncGenerator<Buffer> {
      const bytes = Buffer.concat(pieces);
      [pieces, size] = [[], 0];
      yield bytes;
      await orm.insert(uploadChunks).values({ uploadId: id, position: position++, bytes });
    }
    for await (const piece of file.content) {
      pieces.push(piece);
      size += piece.length;
      if (size >= CHUNK_BYTES) yield* flush();
    }
    if (size > 0) yield* flush();
  }

  await orm.insert(uploads).values({ id, name, actorId: caller.actor.id, wantsKeys: true });
  try {
    const survey = await surveyFile(name, stored());
    if (file.bytes !== undefined && survey.bytes !== file.bytes) {
      throw new Refusal("upload-cut-short", `Only a part of ${name} arrived. Upload it again.`);
    }
    await orm.update(uploads).set({ survey }).where(eq(uploads.id, id));
    return { file: name, upload: id, sha256: survey.sha256 };
  } catch (error) {
    await orm.delete(uploads).where(eq(uploads.id, id));
    throw error;
  }
}

/** A file may hold what its table masks, so only the person who brought it gets to see all of it. */
export async function ownUpload(caller: Caller, step: ImportStep): Promise<{ upload: Upload; source: Source }> {
  requireRole(caller.actor, "operator");
  const upload = await findUpload(caller.database.orm, step);
  if (upload.actorId !== caller.actor.id) {
    throw new Refusal("not-uploaded", `Someone else uploaded ${step.file}. Upload your own copy of it.`);
  }
  return { upload, source: storedSource(caller.database, upload) };
}

export function storedSource({ orm }: Database, upload: Upload): Source {
  return {
    name: upload.name,
    async *chunks() {
      for (let position = 0, read = 0; read < upload.survey.bytes; position++) {
        const [chunk] = await orm
          .select({ bytes: uploadChunks.bytes })
          .from(uploadChunks)
          .where(and(eq(uploadChunks.uploadId, upload.id), eq(uploadChunks.position, position)));
        if (!chunk) throw new Refusal("not-uploaded", `The stored copy of ${upload.name} is gone. Upload it again.`);
        read += chunk.bytes.length;
        yield chunk.bytes;
      }
    },
  };
}
