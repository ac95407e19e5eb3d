"use client";

import { useRouter } from "next/navigation";
import type { ReactElement } from "react";
import { Badge } from "@/components/ui/feedback/badge";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { Card } from "@/components/ui/layout/card";
import { Pager } from "@/components/ui/layout/pager";
import { DataTable } from "@/components/ui/layout/table";
import { Time } from "@/components/values/time";
import type { ListedEvent } from "@/server/audit/events";

interface EventListProps {
  events: ListedEvent[];
  total: number;
  offset: number;
  limit: number;
}

export function EventList({ events, ...paging }: EventListProps): ReactElement {
  const router = useRouter();
  return (
    <Card
      flush
      title="Events"
      description="What the chain holds besides runs: roles, rules, policy, reviews, retention and erasure."
      footer={
        paging.total > 0 && (
          <Pager {...paging} onPage={(offset) => router.push(`?offset=${offset}`, { scroll: false })} />
        )
      }
    >
      {events.length === 0 ? (
        <EmptyState title="No events">
          Changes of roles and settings, and reviewers’ decisions, will be listed here.
        </EmptyState>
      ) : (
        <DataTable label="Events">
          <thead>
            <tr>
              <th className="numeric">Entry</th>
              <th className="w-full">Event</th>
              <th>Kind</th>
              <th>Who</th>
              <th>When</th>
            </tr>
          </thead>
          <tbody>
            {events.map(({ entry, summary, details, kind, actor, at }) => (
              <tr key={entry} className="*:py-2 *:align-top">
                <td className="numeric text-muted">{entry}</td>
                <td className="wrap-anywhere min-w-64">
                  {details ? (
                    <details>
                      <summary className="marker:text-faint">{summary}</summary>
                      <pre className="mt-2 whitespace-pre-wrap rounded-md border bg-subtle p-2 font-mono text-xs">
                        {details}
                      </pre>
                    </details>
                  ) : (
                    summary
                  )}
                </td>
                <td>
                  <Badge>{kind.replaceAll("-", " ")}</Badge>
                </td>
                <td className="whitespace-nowrap">{actor ?? <span className="text-muted">Setwise</span>}</td>
                <td className="text-muted">
                  <Time value={at} relative />
                </td>
              </tr>
            ))}
          </tbody>
        </DataTable>
      )}
    </Card>
  );
}
