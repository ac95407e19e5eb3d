import type { Caller } from "../auth/caller";
import { NO_REVIEW } from "../policy/judge";
import { setPolicy } from "../policy/set-policy";
import { openRequest } from "../review/author-actions";

/** Review on one small table, out of the way of a first try, and one request that waits for it. */
export async function seedReviewDemo(admin: Caller, author: Caller): Promise<void> {
  await setPolicy(admin, {
    table: { schema: "public", name: "coupons" },
    terms: { ...NO_REVIEW, always: true, approvalHours: 72 },
  });
  await openRequest(author, {
    reason: "Customers are still redeeming codes from promotions that have ended.",
    ticket: "https://tickets.example.com/SUP-1042",
    work: {
      kind: "plan",
      plan: {
        version: 1,
        title: "Switch off expired coupons",
        steps: [
          {
            action: "update",
            table: "coupons",
            where: {
              all: [
                { column: "expires_on", op: "lt", value: new Date().toISOString().slice(0, 10) },
                { column: "active", op: "eq", value: "true" },
              ],
            },
            set: [{ column: "active", value: "false" }],
          },
        ],
      },
    },
  });
}
