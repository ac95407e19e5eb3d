import { pgSchema } from "drizzle-orm/pg-core";

export const setwise = pgSchema("setwise");
