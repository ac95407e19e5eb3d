import { Pencil, Trash2 } from "lucide-react";
import type { ReactElement } from "react";
import { paths } from "@/components/client/paths";
import type { Example } from "@/server/demo/examples";
import { stepTable } from "@/server/plan/walk";
import { Tile, Tiles } from "./tile";

export function Examples({ database, examples }: { database: string; examples: Example[] }): ReactElement {
  return (
    <Tiles
      title="Try a correction"
      hint="Each opens with its SQL and a before → after. Nothing changes until you run it, and a run can be undone."
    >
      {examples.map(({ plan, mess, shows }) => {
        const [step] = plan.steps;
        const foot = (
          <>
            <span className="font-mono">{step.table}</span> · {shows}
          </>
        );
        return (
          <Tile
            key={plan.title}
            href={paths.change(database, stepTable(step), plan)}
            icon={step.action === "delete" ? <Trash2 /> : <Pencil />}
            title={plan.title}
            foot={foot}
          >
            {mess}
          </Tile>
        );
      })}
    </Tiles>
  );
}
