"use client";

import { Globe } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactElement, useMemo, useState } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { chooseTimeZone } from "@/components/client/preferences";
import { useApiQuery } from "@/components/client/queries/use-api-query";
import { Combobox } from "@/components/ui/controls/combobox";
import type { Option } from "@/components/ui/controls/option-list";
import { NAV_ROW } from "./nav-link";

const DATABASE_ZONE = "";

interface TimeZones {
  own: string;
  names: string[];
}

function zoneOptions({ own, names }: TimeZones): Option[] {
  const browser = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const ordered = new Set([browser, "UTC", ...names].filter((name) => name !== own && names.includes(name)));
  return [
    { value: DATABASE_ZONE, label: own, hint: "The database’s" },
    ...[...ordered].map((value) => ({ value, hint: value === browser && "This browser’s" })),
  ];
}

export function TimeZonePicker(): ReactElement {
  const { database, timeZone } = useConsole();
  const router = useRouter();
  const [opened, setOpened] = useState(false);
  const { value: zones, problem, retry } = useApiQuery<TimeZones>(opened ? paths.api(database, "time-zones") : null);
  const options = useMemo(() => (zones ? zoneOptions(zones) : []), [zones]);
  return (
    <Combobox
      label="Time zone"
      searchPlaceholder="Show and read times in…"
      value={zones?.own === timeZone ? DATABASE_ZONE : timeZone}
      options={options}
      loading={!zones && !problem}
      onOpenChange={(open) => open && (problem ? retry() : setOpened(true))}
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
