// Reads a guide as the steps that it asks of its reader.
//
// | A block marked     | Is                                                                      |
// | `sh`               | commands that must succeed                                              |
// | `console`          | commands after `$ `, each with all that it prints                       |
// | `diff`             | a change to the file that the paragraph before it names last            |
// | any other language | that file, if the paragraph says "Create", and else a quotation from it |

/** Each step has a `kind`, and says `where` in the guide it is. */
export function stepsOf(markdown, name) {
  const blocks = markdown.matchAll(/^(.*)\n\n```(\w+)\n([^]*?)^```$/gm);
  const steps = [...blocks].map(({ 1: paragraph, 2: language, 3: text, index }) => {
    const where = `${name}:${markdown.slice(0, index).split('\n').length + 2}`;
    return stepsIn(paragraph, language, text, where).map((step) => ({ ...step, where }));
  });
  if (steps.length * 2 !== markdown.match(/^\s*```/gm).length)
    throw new Error(`${name} has a block that is indented, has no language or follows no paragraph.`);
  return steps.flat();
}

function stepsIn(paragraph, language, text, where) {
  if (language === 'sh') return linesOf(text).map((command) => ({ kind: 'command', command }));
  if (language === 'console')
    return text
      .split(/^\$ /m)
      .slice(1)
      .map(linesOf)
      .map(([command, ...output]) => ({ kind: 'command', command, output: output.join('\n') }));

  const file = [...paragraph.matchAll(/`([\w./-]*\.\w+)`/g)].at(-1)?.[1];
  if (file === undefined) throw new Error(`${where}: the paragraph before this block names no file.`);
  if (language !== 'diff')
    return [{ kind: /\bcreate `/i.test(paragraph) ? 'file' : 'quotation', file, text }];

  const without = (sign) =>
    linesOf(text)
      .filter((line) => !line.startsWith(sign))
      .map((line) => line.slice(1))
      .join('\n');
  return [{ kind: 'change', file, before: without('+'), after: without('-') }];
}

const linesOf = (text) => text.trimEnd().split('\n');
