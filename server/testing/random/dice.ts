import { createHash } from "node:crypto";

/** Choices that depend on nothing but the seed. */
export interface Dice {
  /** Both ends included. */
  between(low: number, high: number): number;
  chance(share: number): boolean;
  pick<T>(choices: readonly T[]): T;
  /** Each of the choices, with that chance. */
  some<T>(choices: readonly T[], share: number): T[];
}

export function diceFor(seed: number): Dice {
  let thrown = 0;
  const next = (): number => createHash("sha256").update(`${seed} ${thrown++}`).digest().readUInt32BE() / 2 ** 32;
  const between = (low: number, high: number): number => low + Math.floor(next() * (high - low + 1));
  return {
    between,
    chance: (share) => next() < share,
    pick: <T>(choices: readonly T[]): T => choices[between(0, choices.length - 1)] as T,
    some: (choices, share) => choices.filter(() => next() < share),
  };
}
