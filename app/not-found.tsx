import type { ReactElement } from "react";
import { ButtonLink } from "@/components/ui/controls/button";
import { StandalonePage } from "@/components/ui/layout/standalone-page";

export default function NotFound(): ReactElement {
  return (
    <StandalonePage
      title="There is no such page"
      description="The address may be mistyped, or name a database that is not set up here."
    >
      <ButtonLink href="/" prefetch={false} size="lg">
        Go to Setwise
      </ButtonLink>
    </StandalonePage>
  );
}
