"use client";

import type { ReactElement } from "react";
import { Porch } from "@/components/shell/porch";
import { Button } from "@/components/ui/button";

export default function RootError(): ReactElement {
  return (
    <Porch title="This page could not be shown" description="If it keeps happening, the server’s log says why.">
      <Button size="lg" onClick={() => location.reload()}>
        Try again
      </Button>
    </Porch>
  );
}
