"use client";

import { autocompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { PostgreSQL, SQLDialect } from "@codemirror/lang-sql";
import { bracketMatching } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState, type Extension, Transaction } from "@codemirror/state";
import {
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder as placeholderText,
} from "@codemirror/view";
import { useQueryClient } from "@tanstack/react-query";
import { type ReactElement, useEffect, useEffectEvent, useLayoutEffect, useRef, useState } from "react";
import { useCacheScope, useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useNonce } from "@/components/client/providers";
import { catalogQuery } from "@/components/client/queries/catalog-query";
import type { Table } from "@/server/catalog/types";
import type { Problem } from "@/server/kernel/refusal";
import { completionSource, type ReadCatalog } from "./completion";
import { EDITOR_THEME } from "./editor-theme";
import { KEYWORDS } from "./keywords";

export interface CodeProps {
  value: string;
  onChange: (value: string) => void;
  label: string;
  /** The table whose row the text is about. */
  table?: Table;
  problem?: Problem | null;
  placeholder?: string;
  describedBy?: string;
  numbered?: boolean;
}

/** The stock dialect colours `name`, `level` and hundreds of other likely columns as keywords. */
const DIALECT = SQLDialect.define({
  ...PostgreSQL.spec,
  keywords: KEYWORDS.join(" "),
  types: "",
});

const changing = new Compartment();

function labelling({ label, describedBy, problem, placeholder }: Partial<CodeProps>): Extension {
  const described = describedBy ? { "aria-describedby": describedBy } : undefined;
  const attributes = {
    "aria-label": label ?? "",
    "aria-invalid": String(Boolean(problem)),
    tabindex: "0",
    ...described,
  };
  return [EditorView.contentAttributes.of(attributes), placeholder ? placeholderText(placeholder) : []];
}

/** The word at fault, or the last one where the text ends too soon. */
function errorRange(text: string, position: number): { from: number; to: number } {
  const from = Math.max(0, Math.min(position, text.trimEnd().length - 1));
  const word = /^(?:[\p{L}\p{N}_$.]+|"[^"\n]*"|'[^'\n]*'|.)/su.exec(text.slice(from, from + 200))?.[0] ?? "";
  return { from, to: from + word.length };
}

/** Whatever has been read since the editor opened is fresh, so typing asks for nothing twice. */
function useReadCatalog(): ReadCatalog {
  const client = useQueryClient();
  const current = useConsole();
  // Under keys of its own, or a failure here would show in the list of tables.
  const scope = [...useCacheScope(current), "completion"];
  const [openedAt] = useState(Date.now);
  return async <T,>(route: string, query?: Record<string, string>) => {
    const url = paths.api(current.database, route, query);
    const outcome = await client.query(catalogQuery<T>(scope, url, Date.now() - openedAt));
    return outcome.ok ? outcome.value : undefined;
  };
}

export default function CodeMirror(props: CodeProps): ReactElement {
  const { value, label, describedBy, problem, placeholder, numbered } = props;
  const readCatalog = useEffectEvent(useReadCatalog());
  const nonce = useNonce();
  const host = useRef<HTMLDivElement>(null);
  const latest = useRef(props);
  const [view, setView] = useState<EditorView>();
  useLayoutEffect(() => {
    latest.current = props;
  });

  useLayoutEffect(() => {
    const made = new EditorView({
      parent: host.current ?? undefined,
      doc: latest.current.value,
      extensions: [
        EditorView.cspNonce.of(nonce),
        // A carriage return within a quoted value is part of the value, so one that is there already stays.
        EditorState.lineSeparator.of("\n"),
        EditorView.clipboardInputFilter.of((text) => text.replace(/\r\n?/g, "\n")),
        highlightSpecialChars({ addSpecialChars: /[\u00a0\u202f]/ }),
        numbered ? lineNumbers() : [],
        EditorView.lineWrapping,
        history(),
        bracketMatching(),
        DIALECT.language,
        autocompletion({
          icons: false,
          maxRenderedOptions: 8,
          // In a script, Enter after a finished word must start a line, not swap the word for another.
          selectOnOpen: !numbered,
          override: [completionSource(readCatalog, () => latest.current.table)],
        }),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        EDITOR_THEME,
        changing.of(labelling(latest.current)),
        EditorView.updateListener.of(({ docChanged, state, transactions }) => {
          const typed = docChanged && !transactions.some((each) => each.annotation(Transaction.remote));
          if (typed) latest.current.onChange(state.doc.toString());
        }),
      ],
    });
    setView(made);
    return () => made.destroy();
  }, [nonce, numbered]);

  useLayoutEffect(() => {
    if (!view || view.state.doc.toString() === value) return;
    view.dispatch({
      changes: { from: 0, to: view.state.doc.length, insert: value },
      annotations: Transaction.remote.of(true),
    });
  }, [view, value]);

  useEffect(() => {
    if (!view) return;
    const marks = problem?.position === undefined ? [] : [errorRange(view.state.doc.toString(), problem.position)];
    const diagnostics = marks.map((range) => ({
      ...range,
      severity: "error" as const,
      message: problem?.message ?? "",
    }));
    view.dispatch({ effects: changing.reconfigure(labelling({ label, describedBy, problem, placeholder })) });
    view.dispatch(setDiagnostics(view.state, diagnostics));
  }, [view, label, describedBy, problem, placeholder]);

  return <div ref={host} className="max-h-[inherit] min-h-[inherit]" />;
}
