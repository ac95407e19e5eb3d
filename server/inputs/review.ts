import { z } from "zod";
import { LIMITS } from "../plan/limits";
import { storableText, webAddress, wholeNumber } from "./fields";
import { runOptions } from "./run";

const commentText = storableText("A comment", 5000).trim();

export const newComment = commentText.min(1, "Write a comment first.");

export const decisionInput = z
  .strictObject({
    revision: wholeNumber("The revision", 1),
    decision: z.enum(["approved", "changes-requested", "rejected"]),
    comment: commentText.default(""),
  })
  .refine(({ decision, comment }) => decision === "approved" || comment !== "", {
    message: "Say why, so that the author knows what to do.",
    path: ["comment"],
  });

export type DecisionInput = z.input<typeof decisionInput>;

/** What an author says beside the work itself. */
export const requestTerms = z.strictObject({
  reason: storableText("The reason", LIMITS.reasonLength)
    .trim()
    .min(1, "Give a reason, so that the reviewer knows why."),
  ticket: webAddress("The ticket").nullish(),
  /** In place of the fingerprint, for a busy table. */
  atMost: wholeNumber('"At most"', 1).nullish(),
});

export const proposalInput = requestTerms.extend({ work: z.unknown(), options: runOptions.default({}) });

export type ProposalInput = z.input<typeof proposalInput>;
