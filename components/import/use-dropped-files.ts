import { useEffect, useEffectEvent, useState } from "react";
import { pastedFile } from "./file-drop";

/** Takes a file that is dropped, or cells that are pasted, anywhere on the page. Says whether one hangs over it. */
export function useDroppedFiles(onFile: (file: File) => void): boolean {
  const [over, setOver] = useState(false);
  const take = useEffectEvent(onFile);
  useEffect(() => {
    const drag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      setOver(event.type === "dragover" || (event.type === "dragleave" && event.relatedTarget !== null));
      const [file] = event.type === "drop" ? event.dataTransfer.files : [];
      if (file) take(file);
    };
    const paste = ({ target, clipboardData }: ClipboardEvent): void => {
      if (target instanceof Element && target.closest("input, textarea, [contenteditable], [role=dialog]")) return;
      const text = clipboardData?.getData("text/plain") ?? "";
      // A spreadsheet also offers a picture of its cells, so the text goes first.
      const file = /[\r\n]/.test(text.trim()) ? pastedFile(text) : clipboardData?.files[0];
      if (file) take(file);
    };
    const listening = new AbortController();
    for (const type of ["dragover", "dragleave", "drop"] as const)
      window.addEventListener(type, drag, { signal: listening.signal });
    window.addEventListener("paste", paste, { signal: listening.signal });
    return () => listening.abort();
  }, []);
  return over;
}
