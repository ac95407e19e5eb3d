"use client";

import { Globe } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactElement, useState } from "react";
import { callApi } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { chooseTimeZone } from "@/components/client/preferences";
import { Combobox } from "@/components/ui/controls/combobox";
import type { Option } from "@/components/ui/controls/option-list";
import { NAV_ROW } from "./nav-link";

const DATABASE_ZONE = "";

export function TimeZonePicker(): ReactElement {
  const { database, timeZone } = useConsole();
  const router = useRouter();
  const [options, setOptions] = useState<Option[]>();
  const load = async (): Promise<void> => {
    const outcome = await callApi<{ own: string; names: string[] }>(paths.api(database, "time-zones"));
    if (!outcome.ok) return setOptions([]);
    const { own, names } = outcome.value;
    const browser = Intl.DateTimeFormat().resolvedOptions().timeZone;
    const ordered = new Set([browser, "UTC", ...names].filter((name) => name !== own && names.includes(name)));
    setOptions([
      { value: DATABASE_ZONE, label: own, hint: "The database’s" },
      ...[...ordered].map((value) => ({ value, hint: value === browser && "This browser’s" })),
    ]);
  };
  return (
    <Combobox
      label="Time zone"
      searchPlaceholder="Show and read times in…"
      value={options?.[0]?.label === timeZone ? DATABASE_ZONE : timeZone}
      options={options ?? []}
      loading={!options}
      onOpenChange={(open) => open && !options?.length && void load()}
      onChange={(zone) => {
        chooseTimeZone(zone === DATABASE_ZONE ? null : zone);
        router.refresh();
      }}
      trigger={
        <button type="button" className={NAV_ROW}>
          <Globe aria-hidden />
          <span className="truncate">Times in {timeZone}</span>
        </button>
      }
    />
  );
}
