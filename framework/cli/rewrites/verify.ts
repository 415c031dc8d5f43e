import type { Entry } from '../../rewrites/lists/entries.js';
import { RedirectList } from '../../rewrites/lists/list.js';
import { counted, groupedByCause } from '../../rewrites/lists/report.js';
import { FULL_URL, hostKey } from '../../rewrites/paths.js';
import { PERMALINK_SCOPE } from '../../rewrites/row.js';
import { loadApp, setupOf } from '../app/load.js';
import { EXIT, UsageError, type Call } from '../command.js';
import { Progress } from '../progress.js';
import type { Terminal } from '../terminal.js';
import { expectationsOf } from './expectations.js';
import { listFileOf, listOptionsOf } from './options.js';
import { type Finding, NO_HOST, Verifier } from './verifier.js';

const HEADINGS: Record<Finding['code'], string> = {
  'wrong-answer': 'Not answered as the list says',
  loop: 'Loops',
  chain: 'Chains of redirects',
  'missing-target': 'Targets that are not found',
  'bad-line': 'Lines that could not be checked',
};

export async function verifyFile(call: Call, terminal: Terminal): Promise<number> {
  const given = call.value('origin');
  if (given !== undefined && !(FULL_URL.test(given) && URL.canParse(given)))
    throw new UsageError(`--origin takes an address such as https://example.com, not "${given}".`);
  const app = await loadApp(call, terminal);
  const site = new URL(given ?? (setupOf(app).settings.origin || `http://${NO_HOST}`));

  const list = new RedirectList(listFileOf(call), listOptionsOf(call));
  const entries: Entry[] = [];
  for await (const batch of list.entries()) for (const entry of batch) entries.push(entry);
  const expectations = expectationsOf(entries).filter(({ scope }) => !scope.startsWith(PERMALINK_SCOPE));

  const mapped = [...list.scopes.hosts];
  const verifier = new Verifier(
    app,
    new Set([hostKey(site.host), ...list.hosts, ...mapped.map(([host]) => host)]),
  );
  const findings: Finding[] = list.report.problems.map(({ line, message }) => ({
    line,
    code: 'bad-line',
    message,
  }));
  const progress = new Progress();
  for (const [done, expected] of expectations.entries()) {
    progress.show(done / expectations.length, counted(done, 'URL'));
    const host = expected.host || mapped.find(([, scope]) => scope === expected.scope)?.[0];
    findings.push(...(await verifier.check(expected, host ? `https://${host}` : site.origin)));
  }
  progress.clear();
  findings.sort((a, b) => a.line - b.line);

  const foreignHosts = [...verifier.foreignHosts];
  const { warnings } = list.report;
  if (call.has('json')) terminal.json({ checked: expectations.length, findings, foreignHosts, warnings });
  else {
    if (findings.length > 0) terminal.lines(groupedByCause(findings, HEADINGS));
    const verdict = findings.length === 0 ? 'all answer as the list says' : counted(findings.length, 'fault');
    terminal.line(`Checked ${counted(expectations.length, 'URL')}: ${verdict}.`);
    if (foreignHosts.length > 0)
      terminal.note(
        `Targets on ${counted(foreignHosts.length, 'other host')} were not followed. If one is this site, name it with --origin.`,
      );
    for (const { message } of warnings) terminal.note(`Warning: ${message}`);
  }
  return findings.length === 0 ? EXIT.ok : EXIT.faults;
}
