// Serves two requests under each host with OpenTelemetry switched on, and prints the names of the server's spans.
const { registerInstrumentations } = require('@opentelemetry/instrumentation');
const { HttpInstrumentation } = require('@opentelemetry/instrumentation-http');
const { KoaInstrumentation } = require('@opentelemetry/instrumentation-koa');
const {
  InMemorySpanExporter,
  NodeTracerProvider,
  SimpleSpanProcessor,
} = require('@opentelemetry/sdk-trace-node');

const exporter = new InMemorySpanExporter();
const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
provider.register();
registerInstrumentations({ instrumentations: [new HttpInstrumentation(), new KoaInstrumentation()] });

const http = require('node:http');
const Koa = require('koa');

async function main() {
  const { Controller, Director } = await import('koa-baton');
  class Team extends Controller {
    async index() {
      return (await director.test('/inner')).status;
    }
  }
  const director = new Director({ rules: { 'teams/$ID!': Team, inner: class extends Controller {} } });
  for (const listener of [new Koa().use(director.middleware()).callback(), director.listener()]) {
    const server = http.createServer(listener);
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    for (const path of ['/teams/7', '/nothing'])
      await (await fetch(`http://127.0.0.1:${server.address().port}${path}`)).text();
    await new Promise((resolve) => server.close(resolve).closeAllConnections());
  }
  await provider.forceFlush();
  const SERVER = 1;
  const spans = exporter.getFinishedSpans().filter(({ kind }) => kind === SERVER);
  console.log(JSON.stringify(spans.map(({ name, attributes }) => [name, attributes['http.route'] ?? null])));
}

void main();
