import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";

const colour = (token: string): string => `var(--color-${token})`;

const overlay = {
  border: `1px solid ${colour("line")}`,
  borderRadius: "8px",
  background: colour("raised"),
  color: colour("ink"),
};

export const EDITOR_THEME = [
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: [tags.keyword, tags.typeName], color: colour("accent") },
      { tag: tags.string, color: colour("success") },
      { tag: tags.special(tags.string), color: colour("ink") },
      { tag: [tags.number, tags.bool, tags.null], color: colour("warning") },
      { tag: tags.comment, color: colour("muted"), fontStyle: "italic" },
    ]),
  ),
  EditorView.theme({
    "&": { minHeight: "inherit", maxHeight: "inherit" },
    "&.cm-focused, .cm-content:focus-visible": { outline: "none" },
    ".cm-scroller": { minHeight: "inherit", fontFamily: "var(--font-mono)", lineHeight: "20px", overflow: "auto" },
    ".cm-content": { minHeight: "inherit", padding: "5px 0", caretColor: colour("ink"), fontVariantLigatures: "none" },

    ".cm-line": { padding: "0 10px" },
    ".cm-placeholder": { color: colour("muted") },
    ".cm-gutters": {
      height: "auto",
      alignSelf: "stretch",
      background: colour("subtle"),
      color: colour("muted"),
      borderColor: colour("line"),
      borderRadius: "5px 0 0 5px",
    },
    ".cm-lineNumbers .cm-gutterElement": { minWidth: "32px", padding: "0 8px" },
    "&.cm-focused .cm-matchingBracket": { background: colour("hover") },
    "&.cm-focused .cm-nonmatchingBracket": { background: colour("danger-soft") },
    ".cm-lintRange-error": {
      background: colour("danger-soft"),
      textDecoration: `underline wavy ${colour("danger")}`,
      textUnderlineOffset: "3px",
    },
    ".cm-tooltip": { ...overlay, boxShadow: "var(--shadow-overlay)", overflow: "hidden" },
    ".cm-diagnostic-error": { borderLeftColor: colour("danger"), maxWidth: "26rem" },
    ".cm-tooltip.cm-tooltip-autocomplete > ul": { fontFamily: "var(--font-mono)", maxHeight: "none", padding: "4px" },
    ".cm-tooltip.cm-tooltip-autocomplete > ul > li": {
      display: "flex",
      gap: "16px",
      padding: "4px 8px",
      borderRadius: "4px",
    },
    ".cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]": {
      background: colour("hover"),
      color: colour("ink"),
    },
    ".cm-completionMatchedText": { textDecoration: "none", fontWeight: "600", color: colour("accent") },
    ".cm-completionDetail": {
      marginLeft: "auto",
      fontFamily: "var(--font-sans)",
      fontStyle: "normal",
      color: colour("muted"),
    },
  }),
];
