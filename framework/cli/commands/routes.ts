import type { Endpoint } from '../../inspect/endpoints/endpoint.js';
import {
  addressText,
  chainOf,
  conditionsOf,
  endingText,
  hopText,
  listed,
} from '../../inspect/format/listing.js';
import { mermaid } from '../../inspect/format/mermaid.js';
import { outline, type Branch } from '../../inspect/format/outline.js';
import { Tree } from '../../inspect/endpoints/tree.js';
import { verbsText } from '../../inspect/endpoints/verbs.js';
import { loadApp, setupOf } from '../app/load.js';
import { oneOf } from '../arguments.js';
import { APP_OPTIONS, EXIT, JSON_OPTION, type Command } from '../command.js';
import { widthOf, type Span, type Terminal } from '../terminal.js';

export const command: Command = {
  usage: '[TEXT]',
  words: [0, 1],
  options: {
    tree: { help: 'Indent each handler under its parent' },
    mermaid: { help: 'Print a Mermaid flowchart' },
    ...JSON_OPTION,
    all: { help: 'Also list second spellings, such as /teams/index' },
    ...APP_OPTIONS,
  },

  async run(call, terminal) {
    const format = oneOf(call, 'tree', 'mermaid', 'json');
    const setup = setupOf(await loadApp(call, terminal));
    const [wanted] = call.words;
    const all = new Tree(setup, { aliases: call.has('all') }).endpoints;
    const endpoints = wanted === undefined ? all : all.filter((each) => mentions(each, wanted));

    if (format === 'json') terminal.json(endpoints.map(listed));
    else if (format === 'mermaid') terminal.lines(mermaid(outline(endpoints)));
    else if (endpoints.length === 0)
      terminal.note(wanted ? `No URL mentions "${wanted}".` : 'The app has no URLs.');
    else {
      const rows = (isShort: boolean): Span[][] =>
        format === 'tree'
          ? treeRows(outline(endpoints), null, isShort)
          : [HEADINGS, ...endpoints.map((each) => row(each, isShort))];
      // A pipe has no width, so it gets whole lines unless they are too long for any usual window.
      const isShort = widthOf(rows(false), 64) > (terminal.width ?? 160);
      const width = terminal.width ?? 100;
      if (isShort) terminal.table(rows(true), Math.max(24, width - 64), width);
      else terminal.table(rows(false), 64);
      printLegend(endpoints, isShort, terminal);
    }
    return wanted !== undefined && endpoints.length === 0 ? EXIT.faults : EXIT.ok;
  },
};

function mentions(endpoint: Endpoint, text: string): boolean {
  const each = listed(endpoint);
  const words = [addressText(each), each.name ?? '', ...chainOf(endpoint).map(hopText)];
  return words.some((word) => word.toLowerCase().includes(text.toLowerCase()));
}

const HEADINGS = ['VERBS', 'URL', 'NAME', 'GUARDS', 'HANDLERS'].map((text): Span => ['bold', text]);

/** The reason stands once, below the table. */
const shortEnding = (text: string): string =>
  text.replace(/\(unknown: .*/s, '(unknown)').replace(/, as at .*/s, '');

function row(endpoint: Endpoint, isShort: boolean): Span[] {
  const each = listed(endpoint);
  const conditions = conditionsOf(each).join(' ');
  const hops = chainOf(endpoint);
  const shown = isShort
    ? hops.slice(-1).map((hop) => ({ ...hop, name: hop.via ?? hop.name, via: undefined }))
    : hops;
  const chain = shown.map(hopText).join(' → ');
  const ending = isShort ? shortEnding(endingText(each)) : endingText(each);
  return [
    ['green', verbsText(endpoint.verbs)],
    addressText(each),
    ['cyan', each.name ?? ''],
    ['yellow', each.guards.join(', ')],
    ['dim', [chain, ending, !isShort && conditions && `[${conditions}]`].filter(Boolean).join(' ')],
  ];
}

/** `indent` is null at the top, where no lines are drawn. */
function treeRows(branches: readonly Branch[], indent: string | null, isShort: boolean): Span[][] {
  return branches.flatMap(({ path, verbs, target, ending, guard, notes, children }, index) => {
    const isLast = index === branches.length - 1;
    const own: Span[] = [
      indent === null ? path : `${indent}${isLast ? '└─' : '├─'} ${path}`,
      ['green', verbs ?? ''],
      `${target} ${isShort ? shortEnding(ending) : ending}`.trim(),
      ['yellow', guard ?? ''],
      ['dim', notes.join('  ')],
    ];
    return [own, ...treeRows(children, indent === null ? '' : indent + (isLast ? '   ' : '│  '), isShort)];
  });
}

function printLegend(endpoints: readonly Endpoint[], isShort: boolean, terminal: Terminal): void {
  const reasons = endpoints.flatMap(({ ending }) =>
    isShort && ending.type === 'unknown' ? [ending.reason] : [],
  );
  const lines = [...new Set(reasons)].map((reason) => `unknown: ${reason}.`);
  if (endpoints.some(({ ending }) => ending.type === 'undeclared'))
    lines.push(
      '? The action does not declare what it returns, so any URLs below it are unknown. See "static returns".',
    );
  if (isShort)
    lines.push('The lines are shortened to fit. --json has all the handlers and constraints of each URL.');
  if (lines.length > 0) terminal.note(`\n${lines.join('\n')}`);
}
