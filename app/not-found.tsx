import type { ReactElement } from "react";
import { Porch } from "@/components/shell/porch";
import { ButtonLink } from "@/components/ui/button";

export default function NotFound(): ReactElement {
  return (
    <Porch
      title="There is no such page"
      description="The address may be mistyped, or name a database that is not set up here."
    >
      <ButtonLink href="/" prefetch={false} size="lg">
        Go to Setwise
      </ButtonLink>
    </Porch>
  );
}
