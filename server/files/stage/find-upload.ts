import { eq } from "drizzle-orm";
import type { NodePgDatabase } from "drizzle-orm/node-postgres";
import type { Upload } from "../../db/schema/uploads";
import { uploads } from "../../db/schema/uploads";
import type { PlanPath } from "../../kernel/refusal";
import { Refusal } from "../../kernel/refusal";
import type { ImportStep } from "../../plan/types";

/** The step's own name and digest go into the audit trail, so they must be the stored file's. */
export async function findUpload(orm: NodePgDatabase, step: ImportStep, path?: PlanPath): Promise<Upload> {
  if (step.upload === undefined) {
    const message = `${step.file} has not been uploaded. Only the command line takes a path: use the table's Import tab.`;
    throw new Refusal("not-uploaded", message, { path });
  }
  const [upload] = await orm.select().from(uploads).where(eq(uploads.id, step.upload));
  if (!upload?.survey) {
    throw new Refusal("not-uploaded", `The stored copy of ${step.file} has been cleaned up. Upload it again.`, {
      path,
    });
  }
  if (upload.survey.sha256 !== step.sha256 || upload.name !== step.file) {
    throw new Refusal("wrong-file", `The stored file is not the ${step.file} that the plan names.`, { path });
  }
  return { ...upload, survey: upload.survey };
}
