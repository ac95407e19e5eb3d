"use client";

import { Download } from "lucide-react";
import type { ReactElement } from "react";
import { callApi } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { Button } from "@/components/ui/controls/button";
import { Menu, MenuItem } from "@/components/ui/overlays/menu";
import { toast } from "@/components/ui/overlays/toast";

interface ExportMenuProps {
  route: string;
  query?: Record<string, string | undefined>;
  /** What the SQL would undo. */
  subject: string;
}

export function ExportMenu({ route, query, subject }: ExportMenuProps): ReactElement {
  const { database } = useConsole();
  const start = async (format: string): Promise<void> => {
    const checked = await callApi(paths.api(database, route, { ...query, format, check: 1 }));
    if (!checked.ok) return toast(checked.problem.message, "danger");
    Object.assign(document.createElement("a"), {
      href: paths.api(database, route, { ...query, format }),
      download: "",
    }).click();
  };
  const formats = { csv: "CSV", json: "JSON", xml: "XML", sql: `SQL that would undo ${subject}` };
  return (
    <Menu
      align="end"
      trigger={
        <Button>
          <Download />
          Export
        </Button>
      }
    >
      {Object.entries(formats).map(([format, label]) => (
        <MenuItem key={format} onSelect={() => start(format)}>
          {label}
        </MenuItem>
      ))}
    </Menu>
  );
}
