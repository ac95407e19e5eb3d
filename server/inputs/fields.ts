import { z } from "zod";

/** Text that PostgreSQL can store. */
export function storableText(label: string, max: number): z.ZodString {
  return z
    .string(`${label} must be text.`)
    .max(max, `${label} may be at most ${max.toLocaleString("en-US")} characters long.`)
    .refine((text) => !text.includes("\0") && text.isWellFormed(), `${label} holds a character that cannot be stored.`);
}

export function wholeNumber(label: string, min: number, max = 1e12): z.ZodNumber {
  const message = `${label} must be a whole number from ${min} to ${max.toLocaleString("en-US")}.`;
  return z.int(message).min(min, message).max(max, message);
}

export function webAddress(label: string): z.ZodString {
  const valid = (text: string): boolean => /^https?:\/\/\S+$/i.test(text) && URL.canParse(text);
  return storableText(label, 2000)
    .trim()
    .refine(valid, `${label} must be an address that starts with https:// or http://.`);
}
