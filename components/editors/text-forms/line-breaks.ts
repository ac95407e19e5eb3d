/**
 * A text box turns every carriage return into a line feed. Given what it held and what it holds now, this keeps the
 * original's line ends everywhere but in the stretch that was edited.
 */
export function keepLineEnds(original: string, edited: string): string {
  if (!original.includes("\r")) return edited;
  const units = original.match(/\r\n|[\s\S]/g) ?? [];
  const shown = (index: number): string | undefined => (units[index]?.startsWith("\r") ? "\n" : units[index]);
  const most = Math.min(units.length, edited.length);
  let head = 0;
  while (head < most && shown(head) === edited[head]) head++;
  let tail = 0;
  while (tail < most - head && shown(units.length - 1 - tail) === edited[edited.length - 1 - tail]) tail++;
  return (
    units.slice(0, head).join("") + edited.slice(head, edited.length - tail) + units.slice(units.length - tail).join("")
  );
}
