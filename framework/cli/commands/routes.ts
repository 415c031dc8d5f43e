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
import type { Piece, Terminal } from '../terminal.js';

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
      terminal.table(
        format === 'tree' ? treeRows(outline(endpoints), null) : [HEADINGS, ...endpoints.map(row)],
        64,
      );
      printLegend(endpoints, terminal);
    }
    return wanted !== undefined && endpoints.length === 0 ? EXIT.faults : EXIT.ok;
  },
};

function mentions(endpoint: Endpoint, text: string): boolean {
  const each = listed(endpoint);
  const words = [addressText(each), each.name ?? '', ...chainOf(endpoint).map(hopText)];
  return words.some((word) => word.toLowerCase().includes(text.toLowerCase()));
}

const HEADINGS = ['VERBS', 'URL', 'NAME', 'GUARDS', 'HANDLERS'].map((text): Piece => ['bold', text]);

function row(endpoint: Endpoint): Piece[] {
  const each = listed(endpoint);
  const conditions = conditionsOf(each).join(' ');
  const chain = chainOf(endpoint).map(hopText).join(' → ');
  return [
    ['green', verbsText(endpoint.verbs)],
    addressText(each),
    ['cyan', each.name ?? ''],
    ['yellow', each.guards.join(', ')],
    ['dim', [chain, endingText(each), conditions && `[${conditions}]`].filter(Boolean).join(' ')],
  ];
}

/** `indent` is null at the top, where no lines are drawn. */
function treeRows(branches: readonly Branch[], indent: string | null): Piece[][] {
  return branches.flatMap(({ path, verbs, target, ending, guard, notes, children }, index) => {
    const isLast = index === branches.length - 1;
    const own: Piece[] = [
      indent === null ? path : `${indent}${isLast ? '└─' : '├─'} ${path}`,
      ['green', verbs ?? ''],
      `${target} ${ending}`.trim(),
      ['yellow', guard ?? ''],
      ['dim', notes.join('  ')],
    ];
    return [own, ...treeRows(children, indent === null ? '' : indent + (isLast ? '   ' : '│  '))];
  });
}

function printLegend(endpoints: readonly Endpoint[], terminal: Terminal): void {
  if (!endpoints.some(({ ending }) => ending.type === 'undeclared')) return;
  terminal.note(
    '\n? The action does not declare what it returns, so any URLs below it are unknown. See "static returns".',
  );
}
