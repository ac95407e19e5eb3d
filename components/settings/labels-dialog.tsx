"use client";

import { zodResolver } from "@hookform/resolvers/zod";
import { Plus, X } from "lucide-react";
import type { FormEvent } from "react";
import { type ReactElement, useState } from "react";
import { useFieldArray, useForm } from "react-hook-form";
import { z } from "zod";
import { Button, IconButton } from "@/components/ui/controls/button";
import { FieldError } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { plural } from "@/components/ui/number";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import { valueLabels } from "@/server/inputs/rules";
import type { ColumnChoices } from "@/server/rules/read-rules";

type Labels = ColumnChoices["labels"];

const schema = z.object({ labels: valueLabels });

function LabelsForm({ labels, onDone }: { labels: Labels; onDone: (labels: Labels) => void }): ReactElement {
  const blank = { value: "", label: "" };
  const { control, register, getValues, handleSubmit, formState } = useForm({
    resolver: zodResolver(schema),
    defaultValues: { labels: labels.length > 0 ? labels : [blank] },
  });
  const { fields, append, remove } = useFieldArray({ control, name: "labels" });
  const errors = formState.errors.labels;
  const done = (event: FormEvent): Promise<void> => {
    remove(getValues("labels").flatMap(({ value, label }, at) => (value === "" && label.trim() === "" ? at : [])));
    return handleSubmit((values) => onDone(values.labels))(event);
  };
  return (
    <form onSubmit={done} className="flex flex-col gap-2">
      {fields.map((field, at) => (
        <div key={field.id} className="flex flex-col gap-1">
          <div className="flex items-center gap-2">
            <Input
              aria-label={`Value ${at + 1}`}
              placeholder="Stored value"
              className="font-mono"
              invalid={Boolean(errors?.[at]?.value)}
              {...register(`labels.${at}.value`)}
            />
            <Input
              aria-label={`Label ${at + 1}`}
              placeholder="Label"
              invalid={Boolean(errors?.[at]?.label)}
              {...register(`labels.${at}.label`)}
            />
            <IconButton label={`Remove label ${at + 1}`} onClick={() => remove(at)}>
              <X />
            </IconButton>
          </div>
          <FieldError>{(errors?.[at]?.value ?? errors?.[at]?.label)?.message}</FieldError>
        </div>
      ))}
      <Button size="sm" variant="ghost" className="self-start" onClick={() => append(blank)}>
        <Plus aria-hidden />
        Add a label
      </Button>
      <FieldError>{(errors?.root ?? errors)?.message}</FieldError>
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
