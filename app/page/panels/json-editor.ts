import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
// This mode, unlike the strict one, knows comments.
import { json } from "@codemirror/legacy-modes/mode/javascript";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { effect } from "@preact/signals";
import { InputError } from "../../../host/index.ts";
import { fault, typeText } from "../apply.ts";
import { text } from "../draft.ts";

const COLOURS = HighlightStyle.define([
  { tag: tags.string, color: "#8fe0bb" },
  { tag: tags.propertyName, color: "#9cc4ff" },
  { tag: [tags.number, tags.atom], color: "#f7d154" },
  { tag: tags.comment, color: "#8b94a7", fontStyle: "italic" },
]);

function diagnose(error: Error | undefined, document: Text): Diagnostic[] {
  if (!(error instanceof InputError) || error.place.line === undefined) return [];
  const line = document.line(Math.min(error.place.line, document.lines));
  const from = Math.min(line.from + (error.place.column ?? 1) - 1, line.to);
  const word = /^"?[\p{L}\d_.]*"?/u.exec(document.sliceString(from, Math.min(line.to, from + 80)))![0];
  return [{ from, to: Math.min(line.to, from + Math.max(1, word.length)), severity: "error", message: error.reason }];
}

/** Returns what closes it. */
export function openEditor(parent: HTMLElement): () => void {
  const editor = new EditorView({
    parent,
    doc: text.peek(),
    extensions: [
      lineNumbers(),
      history(),
      bracketMatching(),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      StreamLanguage.define({ ...json, tokenTable: { property: tags.propertyName } }),
      syntaxHighlighting(COLOURS),
      EditorView.lineWrapping,
      EditorView.darkTheme.of(true),
      EditorView.contentAttributes.of({ "aria-label": "The whole problem as JSON" }),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (docChanged && !state.doc.eq(state.toText(text.peek()))) typeText(state.doc.toString());
      }),
    ],
  });
  const stops = [
    effect(() => {
      const { state } = editor;
      const insert = state.toText(text.value);
      if (!state.doc.eq(insert)) editor.dispatch({ changes: { from: 0, to: state.doc.length, insert } });
    }),
    effect(() => editor.dispatch(setDiagnostics(editor.state, diagnose(fault.value, editor.state.doc)))),
  ];
  return () => {
    for (const stop of stops) stop();
    editor.destroy();
  };
}
