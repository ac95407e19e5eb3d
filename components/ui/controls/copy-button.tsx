"use client";

import { Check, Copy } from "lucide-react";
import { type ReactElement, useEffect, useState } from "react";
import { toast } from "../overlays/toast";
import { Button, IconButton } from "./button";

interface CopyButtonProps {
  text: string | (() => string);
  label?: string;
  /** Shows the label beside the icon. */
  labelled?: boolean;
  className?: string;
}

export function CopyButton({ text, label = "Copy", labelled, className }: CopyButtonProps): ReactElement {
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    if (!copied) return;
    const timer = setTimeout(() => setCopied(false), 1500);
    return () => clearTimeout(timer);
  }, [copied]);

  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(typeof text === "string" ? text : text());
      setCopied(true);
    } catch {
      toast("The browser does not let this page copy. Select the text and copy it yourself.", "danger");
    }
  };
  const icon = copied ? <Check className="text-success" /> : <Copy />;
  return labelled ? (
    <Button onClick={copy} className={className}>
      {icon}
      {copied ? "Copied" : label}
    </Button>
  ) : (
    <IconButton label={copied ? "Copied" : label} onClick={copy} className={className}>
      {icon}
    </IconButton>
  );
}
