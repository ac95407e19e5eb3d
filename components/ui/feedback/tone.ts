export type Tone = "neutral" | "accent" | "success" | "warning" | "danger";

export const TONES: Record<Tone, string> = {
  neutral: "border-line bg-subtle text-muted",
  accent: "border-accent/20 bg-accent-soft text-accent",
  success: "border-success/20 bg-success-soft text-success",
  warning: "border-warning/25 bg-warning-soft text-warning",
  danger: "border-danger/20 bg-danger-soft text-danger",
};
