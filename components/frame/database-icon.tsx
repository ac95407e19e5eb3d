import { Database } from "lucide-react";
import type { CSSProperties, ReactElement } from "react";
import type { DatabaseBadge } from "@/components/client/console";

/** A background of `#rrggbb`, with whichever of black and white reads better on it: always 4.5:1 or more. */
export function backgroundStyle(colour: string): CSSProperties {
  const luminance = [0.2126, 0.7152, 0.0722].reduce((sum, weight, index) => {
    const channel = Number.parseInt(colour.slice(1 + 2 * index, 3 + 2 * index), 16) / 255;
    return sum + weight * (channel <= 0.04045 ? channel / 12.92 : ((channel + 0.055) / 1.055) ** 2.4);
  }, 0);
  return { background: colour, color: luminance > 0.179 ? "#000" : "#fff" };
}

export function DatabaseIcon({ database }: { database: DatabaseBadge }): ReactElement {
  return (
    <span
      aria-hidden
      className="grid size-5 shrink-0 place-items-center rounded-md text-white"
      style={{ background: database.colour }}
    >
      <Database className="size-3 stroke-2" />
    </span>
  );
}
