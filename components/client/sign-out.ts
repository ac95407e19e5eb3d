import { signOutAction } from "@/app/sign-in/actions";
import { toast } from "@/components/ui/overlays/toast";
import { callAction } from "./api";

export async function signOut(): Promise<void> {
  const outcome = await callAction(signOutAction);
  // The action draws the page again, which leads to the sign-in page.
  if (!outcome.ok) toast(outcome.problem.message, "danger");
}
