import type { Caller } from "../auth/caller";
import type { Run } from "../db/schema/runs";
import type { ProposalInput } from "../inputs/review";
import type { Work } from "../plan/work";
import { NO_REVIEW } from "../policy/judge";
import { setPolicy } from "../policy/set-policy";
import { submissionOfRequest } from "../review/approved-run";
import { openRequest } from "../review/author-actions";
import { decideRequest } from "../review/decide";
import type { RequestState } from "../review/types";
import { viewRequest } from "../review/view";
import { runNow } from "../runs/execute/run-now";
import { createTestDatabase, type TestDatabase } from "./database";
import { person } from "./people";

const SHOP = `
  CREATE TABLE products (id int PRIMARY KEY, name text NOT NULL, price numeric(8, 2) NOT NULL);
  CREATE TABLE photos (id int PRIMARY KEY, product_id int NOT NULL REFERENCES products ON DELETE CASCADE);
  INSERT INTO products SELECT n, 'Product ' || n, 10 FROM generate_series(2, 80, 2) n;
  INSERT INTO photos VALUES (1, 2);`;

export interface ReviewTeam extends TestDatabase {
  author: Caller;
  reviewer: Caller;
  ask(work: Work, more?: Partial<ProposalInput>): Promise<number>;
  /** Each of these acts on the revision that the request's page would show. */
  approve(id: number, by?: Caller): Promise<void>;
  run(id: number): Promise<Run>;
  state(id: number): Promise<RequestState>;
}

/** A shop in which every change needs one approval. Its products have the even ids from 2 to 80, and cost 10. */
export async function createReviewTeam(): Promise<ReviewTeam> {
  const made = await createTestDatabase(SHOP);
  await setPolicy(made.caller, { table: null, terms: { ...NO_REVIEW, always: true } });
  const author = person(made.database, "author", "operator");
  const reviewer = person(made.database, "reviewer", "reviewer");
  const revision = async (id: number): Promise<number> => (await viewRequest(author, id)).present.revision;
  return {
    ...made,
    author,
    reviewer,
    ask: (work, more) => openRequest(author, { work, reason: "A correction", ...more }),
    approve: async (id, by = reviewer) => decideRequest(by, id, { revision: await revision(id), decision: "approved" }),
    run: async (id) => runNow(author, await submissionOfRequest(author, id, { revision: await revision(id) })),
    state: async (id) => (await viewRequest(author, id)).state,
  };
}
