import { expect, test, vi } from "vitest";
import type { Outcome } from "@/server/kernel/refusal";
import { callAction, onSignedOut } from "./api";

const TURNED_AWAY: Outcome<string> = { ok: false, problem: { code: "signed-out", message: "Sign in." } };
const DONE: Outcome<string> = { ok: true, value: "done" };

function deferred<T>() {
  let resolve: (value: T) => void = () => {};
  const promise = new Promise<T>((given) => {
    resolve = given;
  });
  return { promise, resolve };
}

function turnedAwayOnce(first: Promise<Outcome<string>> = Promise.resolve(TURNED_AWAY)) {
  return callAction(vi.fn().mockReturnValueOnce(first).mockResolvedValue(DONE));
}

test("one sign-in serves the calls that are turned away before it, during it and just after it", async () => {
  const signIn = deferred<boolean>();
  const ask = vi.fn(() => signIn.promise);
  onSignedOut(ask);
  const slow = deferred<Outcome<string>>();
  const [first, late] = [turnedAwayOnce(), turnedAwayOnce(slow.promise)];
  await vi.waitFor(() => expect(ask).toHaveBeenCalled());
  const during = turnedAwayOnce();
  signIn.resolve(true);
  expect(await Promise.all([first, during])).toEqual([DONE, DONE]);
  slow.resolve(TURNED_AWAY);
  expect(await late).toEqual(DONE);
  expect(ask).toHaveBeenCalledTimes(1);
});

test("a question that was dismissed is asked again at the next call", async () => {
  onSignedOut(vi.fn().mockResolvedValueOnce(false).mockResolvedValue(true));
  expect(await turnedAwayOnce()).toEqual(TURNED_AWAY);
  expect(await turnedAwayOnce()).toEqual(DONE);
});
