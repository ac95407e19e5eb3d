import type { LoadedHistory } from "@/components/history/history-view";
import { parseHistoryFilter } from "@/server/audit/history/filter";
import { historyOverview } from "@/server/audit/history/overview";
import type { Caller } from "@/server/auth/caller";
import type { Outcome } from "@/server/kernel/refusal";
import { attempt } from "@/server/web/identify";
import { pageTimeZone } from "@/server/web/page";

const LIMIT = 50;

export function loadHistory(
  caller: Caller,
  query: Record<string, string | string[] | undefined>,
): Promise<Outcome<LoadedHistory>> {
  return attempt(async () => {
    const filter = parseHistoryFilter(query);
    const number = /^[1-9]\d{0,8}$/.test(String(query.page)) ? Number(query.page) : 1;
    const page = { limit: LIMIT, offset: (number - 1) * LIMIT };
    return {
      filter,
      ...page,
      ...(await historyOverview(caller, { ...filter, timeZone: await pageTimeZone(caller) }, page)),
    };
  });
}
