import { Controller } from 'koa-baton';
import {
  AttachTool,
  DateField,
  DecimalField,
  DeleteTool,
  ExportTool,
  GridField,
  GridSection,
  GridTool,
  menuLayout,
  RelationField,
  RemoveTool,
  TextareaField,
  TextField,
  ValidationError,
} from 'koa-baton/forms';

/** A source over the rows of `all` that `belongs` accepts. It compares filters as equal, or as a range. */
export function sourceOf(all, { belongs = () => true, defaults = {}, ...methods } = {}) {
  const passes = (value, wanted) =>
    typeof wanted === 'object'
      ? value >= (wanted.min ?? value) && value <= (wanted.max ?? value)
      : value === wanted;
  return {
    list({ offset, limit, sort, direction, search, filters = {} }) {
      const found = all.filter(
        (row) =>
          belongs(row) &&
          row.Name.toLowerCase().includes(search.toLowerCase()) &&
          Object.entries(filters).every(([name, wanted]) => passes(row[name], wanted)),
      );
      if (sort) found.sort((a, b) => (direction === 'asc' ? 1 : -1) * (a[sort] < b[sort] ? -1 : 1));
      return { items: found.slice(offset, offset + limit), total: found.length };
    },
    find: (id) => all.find((row) => belongs(row) && String(row.id) === id),
    create: (data) => all[all.push({ id: 1000 + all.length, ...defaults, ...data }) - 1],
    update: (row, data, changes) => void Object.assign(row, changes),
    delete: (row) => void all.splice(all.indexOf(row), 1),
    ...methods,
  };
}

export const relationTo = (all) => {
  const titled = (rows) => rows.map((row) => ({ ...row, title: row.Name }));
  return {
    search: ({ search, offset, limit }) =>
      titled(all.filter(({ Name }) => Name.toLowerCase().includes(search.toLowerCase()))).slice(
        offset,
        offset + limit,
      ),
    find: (ids) => titled(all.filter(({ id }) => ids.includes(String(id)))),
  };
};

/** A back office at `customers` and `invoices`: 60 customers, of whom the first 15 have 8 invoices each. */
export function shop(page = {}) {
  const firsts = 'Ada Björn Chen Dara Émile Farah Goran Hana Ivo Jun'.split(' ');
  const lasts = 'Almeida Brandt Costa Dubois Eriksen Fontaine'.split(' ');
  const customers = lasts
    .flatMap((last) => firsts.map((first) => `${first} ${last}`))
    .map((Name, index) => ({
      id: index + 1,
      Name,
      Country: ['Brazil', 'Norway', 'France'][index % 3],
      Notes: '',
      tags: index === 0 ? [1] : [],
    }));
  const invoices = Array.from({ length: 120 }, (_, index) => ({
    id: index + 1,
    Name: `INV-${String(index + 1).padStart(3, '0')}`,
    Customer: (index % 15) + 1,
    Issued: `2030-${String((index % 12) + 1).padStart(2, '0')}-15`,
    Total: (index + 1) * 12.5,
    Paid: index % 4 === 3,
  }));
  const tags = ['Trade', 'Export', 'Newsletter'].map((Name, index) => ({ id: index + 1, Name }));
  const invoicesOf = (rows) => invoices.filter(({ Customer }) => rows.some(({ id }) => id === Customer));

  const invoiceGrid = (customer) => ({
    source: sourceOf(invoices, {
      belongs: ({ Customer }) => !customer || Customer === customer.id,
      defaults: { Paid: false },
    }),
    columns: [
      { name: 'Name', label: 'Number' },
      { name: 'Customer', render: (row) => customers.find(({ id }) => id === row.Customer)?.Name },
      'Issued',
      { name: 'Total', format: new Intl.NumberFormat('en', { style: 'currency', currency: 'EUR' }) },
      'Paid',
    ],
    pageSize: customer ? 5 : 10,
    filters: customer
      ? []
      : [
          { name: 'Customer', source: relationTo(customers) },
          { name: 'Paid', type: 'boolean' },
          { name: 'Issued', type: 'date' },
          { name: 'Total', type: 'number' },
        ],
    tools: [
      new ExportTool(),
      new GridTool('paid', {
        label: 'Mark as paid',
        run(rows) {
          for (const row of rows) row.Paid = true;
          return `Marked ${rows.length} as paid.`;
        },
      }),
      new DeleteTool(),
    ],
    form: (row) => ({ readonly: Number(row?.Paid) }),
    fields: () => [
      new TextField('Name', { label: 'Number', required: true }),
      new RelationField('Customer', {
        source: relationTo(customers),
        value: customer?.id,
        link: (id) => `/shop/customers/${id}`,
      }),
      new DateField('Issued'),
      new DecimalField('Total', { scale: 2 }),
    ],
  });

  const tagGrid = (customer) =>
    new GridField('Tags', {
      source: tags.filter(({ id }) => customer.tags.includes(id)),
      columns: ['Name'],
      searchable: false,
      tools: [
        new AttachTool({
          source: relationTo(tags),
          attach(id) {
            if (customer.tags.includes(id)) throw new ValidationError('That tag is there already.');
            customer.tags.push(id);
          },
        }),
        new RemoveTool({ remove: ({ id }) => customer.tags.splice(customer.tags.indexOf(id), 1) }),
      ],
    });

  class Shop extends Controller {
    static url_handlers = { customers: 'customers', invoices: 'invoices' };
    static allowed_actions = ['customers', 'invoices'];

    customers() {
      const previewDelete = (rows) => {
        if (rows.some(({ id }) => id === 4)) throw new ValidationError('A contract uses Dara Almeida.');
        const count = invoicesOf(rows).length;
        return count > 0 ? [`${count} invoices`] : [];
      };
      return new GridSection('Customers', {
        ...this.#page('customers'),
        source: sourceOf(customers, { defaults: { tags: [] }, previewDelete }),
        columns: ['Name', 'Country'],
        filters: [{ name: 'Country', choices: ['Brazil', 'France', 'Norway'] }],
        tools: [new ExportTool(), new DeleteTool()],
        fields: (row) => [
          new TextField('Name', { required: true }),
          new TextField('Country'),
          new TextareaField('Notes'),
          row && new GridField('Invoices', invoiceGrid(row)),
          row && tagGrid(row),
        ],
      });
    }

    invoices() {
      return new GridSection('Invoices', { ...this.#page('invoices'), ...invoiceGrid(null) });
    }

    #page(current) {
      const menu = ['Customers', 'Invoices'].map((label) => {
        const action = label.toLowerCase();
        return { label, link: this.link(action), current: action === current };
      });
      return { layout: menuLayout({ title: 'Corner shop', menu }), ...page };
    }
  }
  return { customers, invoices, Shop };
}
