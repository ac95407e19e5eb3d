import { Rows3, SearchX } from "lucide-react";
import type { ReactElement } from "react";
import { Button } from "@/components/ui/controls/button";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import type { Table } from "@/server/catalog/types";
import { type GridState, NO_FILTER } from "./use-grid-state";

export function NoRows({ table, state }: { table: Table; state: GridState }): ReactElement {
  if (state.offset > 0) {
    const first = <Button onClick={() => state.setOffset(0)}>Go to the first page</Button>;
    return <EmptyState icon={<Rows3 />} title="This page is past the last row" action={first} />;
  }
  if (!state.filter && state.search === "") {
    return (
      <EmptyState icon={<Rows3 />} title={`${table.name} has no rows`}>
        {table.rowSecurity && "Or none that row-level security lets this database role see."}
      </EmptyState>
    );
  }
  const actions = (
    <>
      {state.search !== "" && <Button onClick={() => state.setSearch("")}>Clear the search</Button>}
      {state.filter && <Button onClick={() => state.setFilter(NO_FILTER)}>Remove the filter</Button>}
    </>
  );
  return (
    <EmptyState icon={<SearchX />} title="No row matches" action={actions}>
      {state.search !== "" && "The search looks in text, numbers and parents’ names. For dates and JSON, use a filter."}
    </EmptyState>
  );
}
