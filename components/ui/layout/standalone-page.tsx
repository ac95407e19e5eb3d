import Image from "next/image";
import type { ReactElement, ReactNode } from "react";

interface StandalonePageProps {
  title: ReactNode;
  description?: ReactNode;
  children?: ReactNode;
}

/** A page outside any database: signing in, a one-time link, a database that cannot be entered. */
export function StandalonePage({ title, description, children }: StandalonePageProps): ReactElement {
  return (
    <main className="flex min-h-dvh flex-col items-center bg-subtle px-4 pt-[12dvh] pb-10">
      <Image src="/icon.svg" alt="Setwise" width={40} height={40} loading="eager" />
      <h1 className="wrap-anywhere mt-5 max-w-md text-balance text-center font-semibold text-xl tracking-tight">
        {title}
      </h1>
      {description && <p className="wrap-anywhere mt-1.5 max-w-sm text-pretty text-center text-muted">{description}</p>}
      {children && (
        <div className="mt-6 flex w-full max-w-sm flex-col gap-4 rounded-xl border bg-surface p-5 shadow-control">
          {children}
        </div>
      )}
    </main>
  );
}
