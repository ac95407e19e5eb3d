import { useState } from "react";

/** `value`, or while `waiting` what it was before. An object must keep its identity from one render to the next. */
export function usePreviousWhile<T>(waiting: boolean, value: T | undefined): T | undefined {
  const [previous, setPrevious] = useState<T>();
  if (!waiting && value !== previous) setPrevious(value);
  return waiting ? previous : value;
}
