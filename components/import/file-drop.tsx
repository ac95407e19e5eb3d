"use client";

import { ClipboardPaste, Upload } from "lucide-react";
import { type ReactElement, useRef, useState } from "react";
import { cn } from "@/components/ui/cn";
import { Button } from "@/components/ui/controls/button";
import { Field } from "@/components/ui/controls/field";
import { Textarea } from "@/components/ui/controls/textarea";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { ProgressBar } from "@/components/ui/feedback/progress-bar";
import { formatBytes } from "@/components/ui/number";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import type { Uploader } from "./use-upload";

export function pastedFile(text: string): File {
  return new File([text], "Pasted cells", { type: "text/plain" });
}

export function ChooseFile({ uploader, first }: { uploader: Uploader; first?: boolean }): ReactElement {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <Button
        variant={first ? "primary" : "secondary"}
        size={first ? "md" : "sm"}
        onClick={() => input.current?.click()}
      >
        {first ? "Choose a file" : "Replace"}
      </Button>
      <input
        ref={input}
        hidden
        type="file"
        accept=".csv,.tsv,.tab,.txt,.xlsx,.xls,.json,.jsonl,.ndjson,.html,.htm,.xml"
        onChange={({ currentTarget }) => {
          const file = currentTarget.files?.[0];
          // Else the same file, corrected, could not be chosen again.
          currentTarget.value = "";
          if (file) void uploader.send(file);
        }}
      />
    </>
  );
}

function PasteCells({ uploader }: { uploader: Uploader }): ReactElement {
  const [open, setOpen] = useState(false);
  const [text, setText] = useState("");
  const trigger = (
    <Button>
      <ClipboardPaste aria-hidden /> Paste cells
    </Button>
  );
  return (
    <Dialog title="Paste cells" size="lg" trigger={trigger} open={open} onOpenChange={setOpen}>
      <Field label="Cells" hint="Copy them from a spreadsheet, with their headers.">
        <Textarea
          rows={10}
          wrap="off"
          className="font-mono"
          value={text}
          onChange={(event) => setText(event.target.value)}
        />
      </Field>
      <DialogActions>
        <Button
          variant="primary"
          disabled={!text.trim()}
          onClick={() => {
            setOpen(false);
            void uploader.send(pastedFile(text));
          }}
        >
          Read these cells
        </Button>
      </DialogActions>
    </Dialog>
  );
}

export function UploadProgress({ uploader: { sending, cancel } }: { uploader: Uploader }): ReactElement | null {
  if (!sending) return null;
  return (
    <div className="flex w-full items-end gap-3">
      <div className="flex min-w-0 flex-1 flex-col gap-2">
        <p className="flex justify-between gap-3">
          <span className="truncate font-medium">{sending.name}</span>
          <span className="shrink-0 text-muted tabular-nums">
            {formatBytes(sending.sent)} of {formatBytes(sending.size)}
          </span>
        </p>
        <ProgressBar label={`Uploading ${sending.name}`} value={sending.sent} max={sending.size} />
      </div>
      <Button size="sm" onClick={cancel}>
        Cancel
      </Button>
    </div>
  );
}

export function FileDrop({
  uploader,
  title,
  over,
}: {
  uploader: Uploader;
  title: string;
  over: boolean;
}): ReactElement {
  return (
    <div
      className={cn(
        "grid min-h-80 place-items-center rounded-lg border border-line-strong border-dashed bg-surface",
        over && "border-accent bg-accent-soft",
      )}
    >
      {uploader.sending ? (
        <div className="w-full max-w-md px-6">
          <UploadProgress uploader={uploader} />
        </div>
      ) : (
        <EmptyState
          icon={<Upload />}
          title={title}
          action={
            <>
              <ChooseFile uploader={uploader} first />
              <PasteCells uploader={uploader} />
            </>
          }
        >
          CSV, TSV or JSON up to 1 GB, an Excel workbook up to 100 MB, or a table saved as a web page or XML. You see
          every change before anything is written.
        </EmptyState>
      )}
    </div>
  );
}
