import type { Directive } from '../../rewrites/lists/directive.js';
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

  const list = new RedirectList(listFileOf(call), listOptionsOf(call), true);
  const directives: Directive[] = [];
  for await (const batch of list.directives()) {
    for (const directive of batch) {
      // The import's reading only tells which lines are bad, and how to get past a route that hides one.
      list.entriesOf(directive);
      if (!(directive.scope || list.scopes.scope).startsWith(PERMALINK_SCOPE)) directives.push(directive);
    }
  }
  const expectations = expectationsOf(directives.filter(({ line }) => !list.report.isRefused(line)));
  const rules = new Map(list.rules.map(({ line, options }) => [line, options]));

  const mapped = [...list.scopes.hosts];
  const verifier = new Verifier(
    app,
    new Set([
      hostKey(site.host),
      ...expectations.flatMap(({ hosts }) => hosts),
      ...mapped.map(([host]) => host),
    ]),
  );
  const findings: Finding[] = list.report.problems.map(({ line, message }) => ({
    line,
    code: 'bad-line',
    message,
  }));
  const progress = new Progress();
  for (const [done, expected] of expectations.entries()) {
    progress.show(done / expectations.length, counted(done, 'URL'));
    const { hosts, directive } = expected;
    const own =
      hosts.length > 0 ? hosts : (directive.siteHosts ?? []).filter((host) => list.scopes.hosts.has(host));
    const host =
      own.find((each) => list.scopes.hosts.has(each)) ??
      own[0] ??
      mapped.find(([, scope]) => scope === (directive.scope || list.scopes.scope))?.[0];
    findings.push(
      ...(await verifier.check(expected, host ? `https://${host}` : site.origin, rules.get(directive.line))),
    );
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
