"use server";

import { signOut } from "@/server/auth/session";
import { signInToDemo, signInWithPassword } from "@/server/auth/sign-in";
import { startSingleSignOn } from "@/server/auth/single-sign-on";
import type { Outcome } from "@/server/kernel/refusal";
import { keepCookies } from "@/server/web/action";
import { servePublic } from "@/server/web/identify";

export async function signInAction(fields: unknown): Promise<Outcome<void>> {
  return servePublic(async (headers) => keepCookies(await signInWithPassword(headers, fields)));
}

export async function demoSignInAction(role: unknown): Promise<Outcome<void>> {
  return servePublic(async (headers) => keepCookies(await signInToDemo(headers, role)));
}

export async function singleSignOnAction(next: unknown): Promise<Outcome<string>> {
  return servePublic(async (headers) => {
    const { url, cookies } = await startSingleSignOn(headers, next);
    await keepCookies(cookies);
    return url;
  });
}

export async function signOutAction(): Promise<Outcome<void>> {
  return servePublic(async (headers) => keepCookies(await signOut(headers)));
}
