import type { Node } from "libpg-query";
import { Fault, namesOf } from "./tree";

/** PostgreSQL's own, and those of hstore, ltree, pg_trgm and pgvector. */
const OPERATORS = new Set(
  `
    = <> < <= > >= + - * / % ^ |/ ||/ @ & | # ~ << >> || ^@ ~* !~ !~* ~~ ~~* !~~ !~~* ~<~ ~<=~ ~>~ ~>=~
    -> ->> #> #>> #- @> <@ ? ?| ?& @? @@ @@@ !! && &< &> -|- <<= >>= <-> ## @-@ <<| |>> &<| |&> <^ >^ ?# ?- ?-| ?|| ~=
    *= *<> *< *<= *> *>= #= %% %# <% %> <<% %>> <<-> <->> <=> <#> <+> ?@> ?<@ ?~ ?@`
    .trim()
    .split(/\s+/),
);

export function checkOperator(nodes: Node[] | undefined): void {
  const names = namesOf(nodes);
  if (names.length === 0) return;
  if (OPERATORS.has(names.at(-1) ?? "") && (names.length === 1 || names.at(-2) === "pg_catalog")) return;
  throw new Fault("operator-not-allowed", `The operator ${names.join(".")} is not allowed in a formula.`);
}
