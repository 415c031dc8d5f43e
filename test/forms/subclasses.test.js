import test from 'ava';
import { BatonError, html, RequestHandler } from 'koa-baton';
import * as forms from 'koa-baton/forms';
import { editor } from './support/editor.js';
import { sourceOf } from './support/shop.js';
import { control, linkTo, openForm, openSection, visit } from './support/site.js';

const { FormField, GridField, GridFieldItemRequest, GridSection, GridTool, TextField } = forms;

const gridOptions = (more = {}) => ({
  source: sourceOf([{ id: 1, Name: 'Kim' }]),
  columns: ['Name'],
  fields: () => [new TextField('Name')],
  ...more,
});
const OWN_PAGE = { 'sec-fetch-site': 'same-origin' };
const STALE = { SecurityID: 'stale', Name: 'Typed' };
const ROW_FORM = '/pages/edit/field/G/item/1/ItemEditForm';
const showsTyped = ({ status, text }) => status === 403 && control(text, 'Name')?.value === 'Typed';

test('a subclass that lists no options takes any, but not a misspelt one', (t) => {
  class Field extends TextField {}
  class Tool extends GridTool {}
  for (const name of ['requried', 'requird', 'lable'])
    t.throws(() => new Field('A', { [name]: true }), { instanceOf: BatonError, message: /Did you mean/ });
  t.throws(() => new Tool('a', { run() {}, confrim: 'Sure?' }), { message: /Did you mean "confirm"/ });
  t.notThrows(() => new Field('A', { labels: [], values: [], readOnly: true, require: 1, palette: [] }));
});

test('a subclass that lists its options takes no others', (t) => {
  class Colour extends TextField {
    static optionKinds = { ...TextField.optionKinds, palette: 'list' };
  }
  t.is(new Colour('A', { palette: [], required: true }).required, true);
  t.throws(() => new Colour('A', { volume: 11 }), { message: /no option "volume"/ });
  t.throws(() => new Colour('A', { palette: 'red' }), { message: /"palette" must be of the type list/ });
});

test('a subclass keeps an untouched value as its parent does, until it replaces the parsing', async (t) => {
  class Empty extends forms.TextareaField {}
  class Cleaning extends forms.TextareaField {
    parse(input) {
      return super.parse(input).replaceAll('<', '');
    }
  }
  class Declaring extends Cleaning {
    static roundTrips = true;
  }
  const value = '<a\r\nb';
  for (const [Field, expected] of [
    [forms.TextareaField, value],
    [Empty, value],
    [Cleaning, 'a\nb'],
    [Declaring, value],
  ]) {
    const { open, saves } = editor({ A: value }, () => [new Field('A')]);
    await (await open()).save({}, { to: `/pages/edit?A=${encodeURIComponent(value)}` });
    t.deepEqual(saves, [{ data: { A: expected }, changes: {} }], Field.name);
  }
});

test('a subclass keeps a value that has no text, until it replaces the control', async (t) => {
  class Empty extends FormField {}
  class Blank extends FormField {
    renderControl = () => html`<input name="A">`;
  }
  const { open, saves } = editor({ A: { a: 1 }, B: { b: 1 } }, () => [new Blank('A'), new Empty('B')]);
  await (await open()).save();
  t.deepEqual(saves[0].data, { A: '', B: { b: 1 } });
});

test('a subclass of GridField has short URLs, until it changes the routing', async (t) => {
  class Empty extends GridField {}
  class WithInit extends GridField {
    init() {}
  }
  class WithMiddleware extends GridField {
    static middleware = [(ctx, next) => next()];
  }
  class Below extends WithInit {}
  class Declaring extends WithInit {
    static allowsShortURLs = true;
  }
  const links = [];
  for (const Grid of [Empty, Declaring, WithInit, WithMiddleware, Below]) {
    const send = openSection(() => gridOptions({ fields: () => [new Grid('G', gridOptions())] }));
    links.push(linkTo((await send('/rows/1')).text, 'Kim'));
    t.is((await send(links.at(-1))).status, 200);
  }
  const long = '/rows/1/ItemEditForm/field/G/item/1';
  t.deepEqual(links, ['/rows/1/G/1', '/rows/1/G/1', long, long, long]);
});

test('an empty subclass of GridField shows what was typed after a stale token', async (t) => {
  class Empty extends GridField {}
  const { post } = await openForm(() => ({ fields: [new Empty('G', gridOptions())] }));
  t.true(showsTyped(await post(STALE, { to: ROW_FORM })));
});

const onTheWay = {
  handleItem: (ran) =>
    class extends GridField {
      handleItem(request) {
        ran();
        return super.handleItem(request);
      }
    },
  init: (ran) =>
    class extends GridField {
      init = () => void ran();
    },
  middleware: (ran) =>
    class extends GridField {
      static middleware = [(ctx, next) => (ran(), next())];
    },
  guard: (ran) =>
    class extends GridField {
      static allowed_actions = { handleItem: () => (ran(), true) };
    },
};

for (const [name, subclass] of Object.entries(onTheWay)) {
  test(`a grid's own ${name} runs without a valid token only for the site's own page`, async (t) => {
    let runs = 0;
    const Grid = subclass(() => runs++);
    const options = gridOptions();
    const { post } = await openForm(() => ({ fields: [new Grid('G', options)] }));
    t.deepEqual([(await post(STALE, { to: ROW_FORM })).status, runs], [403, 0]);
    t.true(showsTyped(await post(STALE, { to: ROW_FORM, headers: OWN_PAGE })));
    t.deepEqual([runs, options.source.find('1').Name], [1, 'Kim']);
    t.is((await post({ Name: 'Lee' }, { to: ROW_FORM, as: 'multipart' })).status, 303);
    t.is(options.source.find('1').Name, 'Lee');
  });
}

test('an action that is not on the way to a form needs the token, whatever its URL looks like', async (t) => {
  class Item extends GridFieldItemRequest {
    static url_handlers = { 'POST ItemEditForm': 'poke' };
    static allowed_actions = ['poke'];
    poke = () => 'poked';
  }
  class Other extends RequestHandler {
    static allowed_actions = ['ItemEditForm'];
    ItemEditForm = () => 'poked';
  }
  class Grid extends GridField {
    static url_handlers = { 'POST item/own/ItemEditForm': 'poke' };
    static allowed_actions = ['poke'];
    poke = () => 'poked';
    handleItem = (request) => (request.latestParam('ID') === '1' ? new Item(this, {}) : new Other());
  }
  class Tool extends GridTool {
    toolForm = () => 'poked';
  }
  const { post } = await openForm(() => ({
    fields: [new Grid('G', gridOptions({ tools: [new Tool('t', { run() {} })] }))],
  }));
  for (const path of [
    'item/own/ItemEditForm',
    'item/1/ItemEditForm',
    'item/2/ItemEditForm',
    '-/tool/t/run',
  ]) {
    const how = { to: `/pages/edit/field/G/${path}`, headers: OWN_PAGE };
    t.deepEqual([(await post({}, how)).text, (await post(STALE, how)).status], ['poked', 403], path);
  }
});

test("a section's own handleItem goes on without a valid token only for the site's own page", async (t) => {
  let runs = 0;
  class Section extends GridSection {
    async handleItem(request) {
      const item = await super.handleItem(request);
      runs++;
      return item;
    }
  }
  const { post } = await visit(
    openSection(() => gridOptions(), {}, Section),
    '/rows/1',
  );
  runs = 0;
  t.deepEqual([(await post(STALE)).status, runs], [403, 0]);
  t.true(showsTyped(await post(STALE, { headers: OWN_PAGE })));
});

test("a row's form cannot switch off the token of the form around it", async (t) => {
  const options = gridOptions({ form: () => ({ csrf: false }) });
  const { post } = await openForm(() => ({ fields: [new GridField('G', options)] }));
  t.deepEqual([(await post(STALE, { to: ROW_FORM })).status, options.source.find('1').Name], [403, 'Kim']);
});
