"use client";

import { Lock } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { ButtonLink } from "@/components/ui/controls/button";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Page } from "@/components/ui/layout/page";
import type { Table } from "@/server/catalog/types";
import { FileDrop } from "./file-drop";
import { ImportEditor } from "./import-editor";
import { useDroppedFiles } from "./use-dropped-files";
import { useImportStep } from "./use-import-step";
import { useUpload } from "./use-upload";

function Importer({ table }: { table: Table }): ReactElement {
  const { database, actor } = useConsole();
  const { problem, replaceFile, ...address } = useImportStep(table);
  const uploader = useUpload(replaceFile);
  const over = useDroppedFiles(uploader.send);
  const { step, title, recipe } = address;

  if (actor.recipes && !recipe) {
    const action = <ButtonLink href={paths.recipes(database)}>Go to recipes</ButtonLink>;
    return (
      <EmptyState icon={<Lock />} title="You can import through recipes only" action={action}>
        Your account is limited to chosen recipes. Open one that imports a file.
      </EmptyState>
    );
  }
  if (step.upload) return <ImportEditor key={step.upload} table={table} uploader={uploader} {...address} />;
  return (
    <Page width="narrow">
      <ProblemMessage problem={uploader.problem ?? problem} />
      <FileDrop uploader={uploader} over={over} title={title ? `Drop the file for “${title}”` : "Drop a file here"} />
      <p className="text-center text-muted">
        To correct rows in a spreadsheet,{" "}
        <Link className="link" href={paths.table(database, table)}>
          filter and export them
        </Link>
        , edit the file, and bring it back here.
      </p>
    </Page>
  );
}

/** `whyNot` says why the table takes no import of any kind. */
export function ImportPage({ table, whyNot }: { table: Table; whyNot: string | null }): ReactElement {
  if (!whyNot) return <Importer table={table} />;
  return (
    <EmptyState icon={<Lock />} title="Nothing can be imported here">
      {whyNot}
    </EmptyState>
  );
}
