import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { parseArgs } from 'node:util';

const options = {
  include: { type: 'boolean', short: 'i' },
  request: { type: 'string', short: 'X' },
  header: { type: 'string', short: 'H', multiple: true, default: [] },
  user: { type: 'string', short: 'u' },
  json: { type: 'string' },
};

/** What a `curl` command prints, for the options that the guides use. The tests need only Node that way. */
export async function curl(command) {
  const args = [...command.matchAll(/'([^']*)'|\S+/g)].map(([word, quoted]) => quoted ?? word).slice(1);
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const hasBody = values.json !== undefined;
  const headers = {
    accept: '*/*',
    ...(hasBody && { accept: 'application/json', 'content-type': 'application/json' }),
    ...Object.fromEntries(values.header.map((line) => line.split(': '))),
  };
  const method = values.request ?? (hasBody ? 'POST' : 'GET');
  const sent = request(positionals[0], { method, headers, auth: values.user }).end(values.json);
  const [response] = await once(sent, 'response');
  const body = await text(response);
  if (!values.include) return body;
  const head = response.rawHeaders.map((each, index) => each + (index % 2 === 0 ? ': ' : '\n')).join('');
  return `HTTP/1.1 ${response.statusCode} ${response.statusMessage}\n${head}\n${body}`;
}
