import type { ReactElement } from "react";
import { Skeleton, SkeletonRows } from "@/components/ui/feedback/skeleton";
import { Page } from "@/components/ui/layout/page";

export default function Loading(): ReactElement {
  return (
    <Page>
      <h1 className="sr-only">Loading</h1>
      <div className="space-y-2.5">
        <Skeleton className="h-6 w-48" />
        <Skeleton className="w-80 max-w-full" />
      </div>
      <SkeletonRows rows={8} className="rounded-lg border" />
    </Page>
  );
}
