import type { ReactElement } from "react";

const SIGNS = new Map([
  [" ", { sign: "␣", name: "space" }],
  ["\t", { sign: "⇥", name: "tab" }],
  ["\n", { sign: "↵", name: "line break" }],
]);

/** Control and format characters, and spaces that look like the ordinary one. The joiner is part of many emoji and scripts. */
const UNSEEN = /(?! |(?<=\P{ASCII})\u200d)[\p{Cc}\p{Cf}\p{Z}]/u;
const HIDDEN_ANYWHERE = new RegExp(`(${UNSEEN.source})`, "u");
const HIDDEN_OR_OUTER = new RegExp(`(${UNSEEN.source}|(?<=^ *) | (?= *$))`, "u");

function Sign({ character }: { character: string }): ReactElement {
  const code = `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
  const { sign, name } = SIGNS.get(character) ?? { sign: code, name: `character ${code}` };
  return (
    <span
      role="img"
      aria-label={name}
      title={name}
      className="mx-px rounded-sm bg-hover px-px font-mono text-muted text-xs"
    >
      {sign}
    </span>
  );
}

/** Text in which what would be invisible can be seen. `inner` is for a piece from the middle of a value. */
export function VisibleText({ text, inner }: { text: string; inner?: boolean }): ReactElement {
  const pieces = text.split(inner ? HIDDEN_ANYWHERE : HIDDEN_OR_OUTER);
  return (
    <span className="whitespace-pre">
      {pieces.map((piece, index) => (index % 2 === 0 ? piece : <Sign key={index} character={piece} />))}
    </span>
  );
}
