"use client";

import { Download } from "lucide-react";
import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { paths, tableSegment } from "@/components/client/paths";
import { Button } from "@/components/ui/controls/button";
import { Menu, MenuItem, MenuLabel } from "@/components/ui/overlays/menu";
import type { Table } from "@/server/catalog/types";
import { encodeFilter } from "@/server/plan/link/write-link";
import type { Filter } from "@/server/plan/types";

interface ExportProps {
  table: Table;
  filter: Filter | undefined;
  /** Which rows, in words. */
  which: string;
  columns: string[];
}

const FORMATS = { csv: "CSV", xlsx: "Excel workbook" };

/** Proxies commonly refuse a request line past 8 kB. */
const LONGEST_ADDRESS = 7000;

function ExportLinks({ table, filter, which, columns }: ExportProps): ReactElement {
  const { database } = useConsole();
  const query = new URLSearchParams({ table: tableSegment(table), ...(filter && { filter: encodeFilter(filter) }) });
  const some = columns.length < table.columns.length;
  for (const column of some ? table.columns : []) {
    // The key goes too, so that the file can be edited and imported again.
    const wanted = columns.includes(column.name) || table.key.includes(column.name);
    if (wanted && !column.masked && column.privileges.select) query.append("column", column.name);
  }
  const address = `${paths.api(database, "export")}?${query}`;
  if (address.length > LONGEST_ADDRESS) {
    return <MenuItem disabled>This filter is too long to export. Use a shorter one.</MenuItem>;
  }
  return (
    <>
      <MenuLabel>{`${which}, ${some ? "shown columns" : "all columns"}`}</MenuLabel>
      {Object.entries(FORMATS).map(([format, label]) => (
        <MenuItem key={format} asChild>
          <a download href={`${address}&format=${format}`}>
            {label}
          </a>
        </MenuItem>
      ))}
    </>
  );
}

export function ExportMenu({ disabled, ...props }: ExportProps & { disabled: boolean }): ReactElement {
  const trigger = (
    <Button disabled={disabled}>
      <Download aria-hidden />
      <span className="max-sm:sr-only">Export</span>
    </Button>
  );
  return (
    <Menu align="end" trigger={trigger}>
      <ExportLinks {...props} />
    </Menu>
  );
}
