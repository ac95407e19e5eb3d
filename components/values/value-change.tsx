import type { ReactElement, ReactNode } from "react";
import { cn } from "@/components/ui/cn";
import { plural } from "@/components/ui/number";
import type { DiffColumn } from "@/server/diffs/types";
import type { Cell } from "@/server/plan/types";
import { CellValue, labelOf } from "./cell-value";
import { DiffHighlight } from "./diff-highlight";
import { differingPart, type Excerpt, shortened } from "./differing-part";
import { jsonDifferences } from "./json-differences";
import { VisibleText } from "./visible-text";
import { WholeValue } from "./whole-value";

const LONG = 40;
const MOST_PLACES = 4;

/** The arrow and the order tell old from new. Colour only repeats it. */
function Pair({ before, after, stacked }: { before: ReactNode; after: ReactNode; stacked?: boolean }): ReactElement {
  return (
    <span
      className={cn(
        "inline-flex gap-x-1.5 whitespace-nowrap",
        stacked ? "flex-col items-start gap-y-0.5" : "items-baseline",
      )}
    >
      <span className={cn("text-muted", stacked && "pl-5.5")}>{before}</span>
      <span className="inline-flex items-baseline gap-1.5">
        <span role="img" aria-label="to" className="w-3 text-muted">
          →
        </span>
        <span className={cn("rounded px-1", !stacked && "bg-success-soft font-medium")}>{after}</span>
      </span>
    </span>
  );
}

function Marked({ excerpt, as }: { excerpt: Excerpt; as: "del" | "ins" }): ReactElement {
  return (
    <>
      <VisibleText text={excerpt.lead} inner />
      <DiffHighlight as={as}>
        <VisibleText text={excerpt.differing} />
      </DiffHighlight>
      <VisibleText text={excerpt.tail} inner />
    </>
  );
}

function TextChange({ before, after }: { before: string; after: string }): ReactElement {
  const [was, now] = differingPart(before, after);
  return <Pair stacked before={<Marked excerpt={was} as="del" />} after={<Marked excerpt={now} as="ins" />} />;
}

function JsonChange({ before, after }: { before: string; after: string }): ReactElement {
  const places = jsonDifferences(before, after);
  if (places.length === 0) return <TextChange before={before} after={after} />;
  const side = (text: string | undefined): ReactNode =>
    text === undefined ? <i className="font-sans">absent</i> : <VisibleText text={shortened(text)} />;
  return (
    <span className="inline-flex flex-col gap-0.5 font-mono text-xs">
      {places.slice(0, MOST_PLACES).map((place) => (
        <span key={place.path} className="whitespace-nowrap">
          {place.path && `${shortened(place.path)}: `}
          <Pair before={side(place.before)} after={side(place.after)} />
        </span>
      ))}
      {places.length > MOST_PLACES && (
        <span className="font-sans text-muted">and {plural(places.length - MOST_PLACES, "more place")}</span>
      )}
    </span>
  );
}

/** A value that stays as it is, or old → new. Of long text and JSON it shows the part that differs. */
export function ValueChange({
  before,
  after,
  column,
}: {
  before: Cell;
  after: Cell;
  column: DiffColumn;
}): ReactElement {
  if (before === after) {
    return (
      <span className="text-muted">
        <CellValue value={before} column={column} />
      </span>
    );
  }
  if (column.withheld) return <Pair before={<CellValue value={null} column={column} />} after="changed" />;
  const plain = before && after && !column.provisional && !column.parent && labelOf(column, after) === undefined;
  if (plain && (column.family === "json" || Math.max(before.length, after.length) > LONG)) {
    const Change = column.family === "json" ? JsonChange : TextChange;
    return (
      <span className="inline-flex items-center gap-2">
        <Change before={before} after={after} />
        <WholeValue column={column.name} before={before} value={after} />
      </span>
    );
  }
  return (
    <Pair before={<CellValue value={before} column={column} />} after={<NewValue value={after} column={column} />} />
  );
}

export function NewValue({ value, column }: { value: Cell; column: DiffColumn }): ReactElement {
  if (!column.provisional || column.withheld) return <CellValue value={value} column={column} />;
  const why = "It comes from the clock, chance or a sequence, so the run's value will be another.";
  return (
    <span title={why} className="whitespace-nowrap italic">
      {value === null ? (
        "set by the run"
      ) : (
        <>
          e.g. <CellValue value={value} column={column} links={false} />
        </>
      )}
    </span>
  );
}
