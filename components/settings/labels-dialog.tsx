"use client";

import { Plus, X } from "lucide-react";
import { type ReactElement, useState } from "react";
import { useFieldArray, useForm } from "react-hook-form";
import { Button, IconButton } from "@/components/ui/controls/button";
import { FieldError } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { plural } from "@/components/ui/number";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import type { ColumnChoices } from "@/server/rules/read-rules";

type Labels = ColumnChoices["labels"];

function LabelsForm({ labels, onDone }: { labels: Labels; onDone: (labels: Labels) => void }): ReactElement {
  const blank = { value: "", label: "" };
  const { control, register, handleSubmit } = useForm({
    defaultValues: { labels: labels.length > 0 ? labels : [blank] },
  });
  const { fields, append, remove } = useFieldArray({ control, name: "labels" });
  const [error, setError] = useState("");
  const done = handleSubmit((values) => {
    const given = values.labels.filter(({ value, label }) => value !== "" || label.trim() !== "");
    const bare = given.find(({ label }) => label.trim() === "");
    const twice = given.find(({ value }, at) => given.findIndex((other) => other.value === value) < at);
    if (bare) setError(`The value “${bare.value}” has no label.`);
    else if (twice) setError(`The value “${twice.value}” is there twice.`);
    else onDone(given);
  });
  return (
    <form onSubmit={done} className="flex flex-col gap-2">
      {fields.map((field, at) => (
        <div key={field.id} className="flex items-center gap-2">
          <Input
            aria-label={`Value ${at + 1}`}
            placeholder="Stored value"
            className="font-mono"
            {...register(`labels.${at}.value`)}
          />
          <Input aria-label={`Label ${at + 1}`} placeholder="Label" {...register(`labels.${at}.label`)} />
          <IconButton label={`Remove label ${at + 1}`} onClick={() => remove(at)}>
            <X />
          </IconButton>
        </div>
      ))}
      <Button size="sm" variant="ghost" className="self-start" onClick={() => append(blank)}>
        <Plus aria-hidden />
        Add a label
      </Button>
      <FieldError>{error}</FieldError>
      <DialogActions>
        <Button type="submit" variant="primary">
          Use these labels
        </Button>
      </DialogActions>
    </form>
  );
}

interface LabelsDialogProps {
  column: string;
  labels: Labels;
  onChange: (labels: Labels) => void;
}

export function LabelsDialog({ column, labels, onChange }: LabelsDialogProps): ReactElement {
  const [open, setOpen] = useState(false);
  return (
    <Dialog
      title={`Labels of ${column}`}
      description="Words shown beside stored values, such as “Shipped” for 2. Write each value as the grid shows it."
      open={open}
      onOpenChange={setOpen}
      trigger={
        <Button size="sm" variant={labels.length > 0 ? "secondary" : "ghost"}>
          {labels.length > 0 ? plural(labels.length, "label") : "Add labels"}
          <span className="sr-only"> for {column}</span>
        </Button>
      }
    >
      <LabelsForm
        labels={labels}
        onDone={(next) => {
          onChange(next);
          setOpen(false);
        }}
      />
    </Dialog>
  );
}
