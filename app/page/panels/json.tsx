import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";

export function JsonPanel(): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const element = holder.current!;
    const opened = import("./json-editor.ts").then(({ openEditor }) => openEditor(element));
    return () => void opened.then((close) => close());
  }, []);
  return <div class="editor" ref={holder} />;
}
