/** What the editor colours and completes, and what it puts in quotes as a column's name. */
export const KEYWORDS =
  `all and any array as asc between both by case cast check collate column constraint cross current_date
  current_time current_timestamp current_user default delete desc distinct else end except exists fetch for foreign from
  full grant group having ilike in inner intersect interval into is join lateral leading left like limit natural not
  offset on only or order outer primary recursive references returning right select set similar some table then to
  trailing union unique update user using values when where window with`.split(/\s+/);

export const CONSTANTS = ["null", "true", "false"];

export function quotedName(name: string): string {
  const plain = /^[a-z_][a-z0-9_]*$/.test(name) && !KEYWORDS.includes(name) && !CONSTANTS.includes(name);
  return plain ? name : `"${name.replaceAll('"', '""')}"`;
}
