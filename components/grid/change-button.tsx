"use client";

import { Pencil } from "lucide-react";
import { type ReactElement, useState } from "react";
import { useOpenInBuilder } from "@/components/client/use-open-in-builder";
import { Button } from "@/components/ui/controls/button";
import { toast } from "@/components/ui/overlays/toast";
import type { Filter, TableName } from "@/server/plan/types";
import { planFor } from "./row-filters";

interface ChangeButtonProps {
  table: TableName;
  where: Filter;
  disabled?: boolean;
  children: string;
}

/** Opens the builder on these rows. */
export function ChangeButton({ table, where, disabled, children }: ChangeButtonProps): ReactElement {
  const open = useOpenInBuilder();
  const [busy, setBusy] = useState(false);
  const change = async (): Promise<void> => {
    setBusy(true);
    const problem = await open(planFor(table, where));
    if (problem) toast(problem.message, "danger");
    setBusy(false);
  };
  return (
    <Button variant="primary" busy={busy} disabled={disabled} onClick={change}>
      <Pencil aria-hidden />
      {children}
    </Button>
  );
}
