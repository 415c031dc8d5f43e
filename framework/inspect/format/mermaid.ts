import type { Branch } from './outline.js';

/** The tree as a Mermaid flowchart. URLs stand on the arrows, and handlers in the boxes. */
export function mermaid(branches: readonly Branch[]): string {
  const lines = ['flowchart LR', '  n0(["Director"])'];
  let count = 0;
  const draw = (parent: string, { path, verbs, target, ending, guard, children }: Branch): void => {
    const id = `n${++count}`;
    const box = [`${target} ${ending}`.trim(), ...(guard === null ? [] : [`guard ${guard}`])];
    const arrow = /^\?|unknown:|^↻/.test(ending) ? '-.->' : '-->';
    lines.push(
      `  ${parent} ${arrow}|"${label(`${verbs ?? ''} ${path}`.trim())}"| ${id}["${box.map(label).join('<br>')}"]`,
    );
    for (const child of children) draw(id, child);
  };
  for (const branch of branches) draw('n0', branch);
  return lines.join('\n');
}

/** Whatever could end a label, or be read as markup, Markdown or maths, becomes an entity code. */
function label(text: string): string {
  return text
    .replace(/\p{Cc}/gu, encodeURIComponent)
    .replace(/[^\p{L}\p{N} /.,?…↻$()-]|\$(?=\$)/gu, (each) => `#${each.codePointAt(0) ?? 0};`);
}
