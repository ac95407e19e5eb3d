import type { ReactElement, ReactNode } from "react";

interface EditorFrameProps {
  /** Buttons inside the box, at its right. */
  tools?: ReactNode;
  /** Beneath the box. */
  note?: ReactNode;
  children: ReactNode;
}

export function EditorFrame({ tools, note, children }: EditorFrameProps): ReactElement {
  return (
    <div className="w-full min-w-0">
      <div className="relative">
        {children}
        {tools && <div className="absolute top-0.5 right-0.5 flex items-center">{tools}</div>}
      </div>
      {note && <p className="wrap-anywhere mt-1 text-muted text-xs">{note}</p>}
    </div>
  );
}
