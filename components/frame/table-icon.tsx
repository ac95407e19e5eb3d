import { Eye, Layers, Table2 } from "lucide-react";
import type { ReactElement } from "react";
import type { Table } from "@/server/catalog/types";

const ICONS = { table: Table2, foreign: Table2, partitioned: Layers, view: Eye, "materialized-view": Eye };

export function TableIcon({ kind }: { kind: Table["kind"] }): ReactElement {
  const Icon = ICONS[kind];
  return <Icon aria-hidden className="text-faint" />;
}
