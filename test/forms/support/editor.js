import { quietDirector } from '../../support/hosts.js';
import { elements, offline, secret, unescaped, visit, withForm } from './site.js';

/** What a browser sends for a page of Baton's own markup that nobody has touched. */
export function untouched(markup) {
  const pairs = elements(markup, 'input')
    .filter(({ type, checked, disabled, form }) => !disabled && !form && (type !== 'checkbox' || checked))
    .filter(({ type }) => type !== 'file' && type !== 'submit')
    .map(({ name, type, value = '' }) => [
      name,
      type === 'email' ? value.replace(/^[ \t\f]+|[ \t\f]+$/g, '') : value,
    ]);
  for (const [, name, text] of markup.matchAll(/<textarea name="([^"]+)"[^>]*>\n([^<]*)</g))
    pairs.push([name, unescaped(text)]);
  for (const [, name, inner] of markup.matchAll(/<select name="([^"]+)"[^>]*>(.*?)<\/select>/gs)) {
    const options = elements(inner, 'option');
    pairs.push([name, (options.find(({ selected }) => selected) ?? options[0]).value]);
  }
  const sent = {};
  for (const [name, value] of pairs)
    (sent[name] ??= []).push(value.replace(/\r\n?|\n/g, '\r\n').replaceAll('\0', '\ufffd'));
  return sent;
}

/**
 * A form over `record`, whose action stores `form.changes` unless `options` has others. `open()` gives a tab,
 * whose `save(edits)` submits the page with those edits and then shows the answer. `saves` lists what actions got.
 */
export function editor(record, fields, options = () => ({})) {
  const saves = [];
  const save = (data, form) => {
    saves.push({ data, changes: form.changes });
    Object.assign(record, form.changes);
    return 'saved';
  };
  const pages = withForm((request) => ({
    data: record,
    fields: fields(),
    actions: { save },
    ...options(request),
  }));
  const send = offline(quietDirector({ rules: { pages }, secret }));
  async function open(url = '/pages/edit') {
    const visitor = await visit(send, url);
    const tab = {
      ...visitor,
      text: visitor.page.text,
      async save(edits = {}, how = {}) {
        const answer = await visitor.post({ ...untouched(tab.text), ...edits }, how);
        if (answer.text.includes('<form')) tab.text = answer.text;
        return answer;
      },
    };
    return tab;
  }
  return { open, saves, send };
}
