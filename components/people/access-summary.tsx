import type { ReactElement } from "react";
import { roleLabel } from "@/components/client/roles";
import { plural } from "@/components/ui/number";
import type { Access } from "@/server/db/schema/accounts";

export function AccessSummary({ access: { role, formulas, recipes } }: { access: Access }): ReactElement {
  const limit = recipes ? `only ${plural(recipes.length, "recipe")}` : formulas && role !== "admin" && "with formulas";
  return (
    <span className={role ? undefined : "text-muted"}>
      {roleLabel(role)}
      {limit && <span className="font-normal text-muted">, {limit}</span>}
    </span>
  );
}
