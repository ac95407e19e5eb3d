import { GeistMono } from "geist/font/mono";
import { GeistSans } from "geist/font/sans";
import type { Metadata } from "next";
import { cookies, headers } from "next/headers";
import { NuqsAdapter } from "nuqs/adapters/next/app";
import type { ReactElement, ReactNode } from "react";
import { Providers } from "@/components/client/providers";
import "./globals.css";

export const metadata: Metadata = { title: { default: "Setwise", template: "%s · Setwise" }, robots: { index: false } };

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactElement> {
  const theme = (await cookies()).get("setwise-theme")?.value;
  const nonce = (await headers()).get("x-nonce") ?? "";
  return (
    <html lang="en" data-theme={theme} className={`${GeistSans.variable} ${GeistMono.variable}`}>
      <body>
        <NuqsAdapter>
          <Providers nonce={nonce}>{children}</Providers>
        </NuqsAdapter>
      </body>
    </html>
  );
}
