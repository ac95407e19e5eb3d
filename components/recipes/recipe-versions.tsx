"use client";

import Link from "next/link";
import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { Time } from "@/components/values/time";
import type { Recipe } from "@/server/recipes/read";

export function RecipeVersions({ recipe }: { recipe: Recipe }): ReactElement {
  const { database } = useConsole();
  return (
    <section className="grid grid-cols-1 gap-2 border-t pt-4">
      <h2 className="font-semibold">Versions</h2>
      <ol className="grid grid-cols-1 gap-3">
        {recipe.versions.map(({ version, author, savedAt, sentence }, index) => (
          <li key={version}>
            <p className="text-muted">
              {version === recipe.version ? (
                <span className="font-medium text-ink">Version {version}</span>
              ) : (
                <Link className="link" href={paths.recipe(database, recipe.id, index === 0 ? {} : { version })}>
                  Version {version}
                </Link>
              )}{" "}
              · {author} · <Time value={savedAt} relative />
            </p>
            <p className="wrap-anywhere line-clamp-4 text-muted text-xs">{sentence}</p>
          </li>
        ))}
      </ol>
    </section>
  );
}
