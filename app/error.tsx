"use client";

import type { ReactElement } from "react";
import { Button } from "@/components/ui/controls/button";
import { StandalonePage } from "@/components/ui/layout/standalone-page";

export default function RootError(): ReactElement {
  return (
    <StandalonePage
      title="This page could not be shown"
      description="If it keeps happening, the server’s log says why."
    >
      <Button size="lg" onClick={() => location.reload()}>
        Try again
      </Button>
    </StandalonePage>
  );
}
