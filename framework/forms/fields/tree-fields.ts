import type { MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import type { OptionKinds } from '../../errors/options.js';
import {
  html,
  type AllowedActions,
  type Html,
  type HTTPRequest,
  type Returns,
  type UrlHandlers,
} from '../../index.js';
import { assetLink } from '../assets.js';
import { checkSource } from '../check-options.js';
import { attributes } from '../markup/attributes.js';
import { toText } from '../markup/text.js';
import { formQuery, withQuery } from '../page/page-query.js';
import { FIELDS_WITH_URLS, FormField, STORED, type FieldOptions } from './form-field.js';

export interface TreeNode {
  id: string | number;
  title: string;
  hasChildren?: boolean;
}

/** IDs come in as text, from the client. What `find` does not give cannot be chosen. */
export interface TreeSource {
  children(parentID: string | null): MaybePromise<readonly TreeNode[]>;
  search(term: string): MaybePromise<readonly TreeNode[]>;
  find(ids: string[]): MaybePromise<readonly TreeNode[]>;
}

export interface TreeOptions<Value> extends FieldOptions<Value> {
  source: TreeSource;
}

/**
 * The ID of one node of a tree, or null. The browser loads each level from `…/field/<name>/tree` as it is opened.
 *
 * @example
 * new TreeDropdownField('Folder', { source: { children, search, find } });
 */
export class TreeDropdownField<Value = TreeNode['id']> extends FormField {
  static override roundTrips = true;
  static override url_handlers: UrlHandlers = { 'GET tree': 'tree' };
  static override allowed_actions: AllowedActions = ['tree'];
  static override returns: Readonly<Record<string, Returns>> = { tree: 'response' };
  static override optionKinds: OptionKinds = { ...FormField.optionKinds, source: 'object function' };

  /** @internal */
  protected readonly isMultiple: boolean = false;
  readonly #source: TreeSource;

  constructor(name: string, options: TreeOptions<Value>) {
    super(name, options);
    const source = (options as Partial<typeof options> | undefined)?.source;
    checkSource(`${new.target.name} "${name}"`, source, ['children', 'search', 'find']);
    this.#source = options.source;
  }

  /** The top level, the children of `?ID=`, or the matches of `?search=`. */
  async tree(request: HTTPRequest): Promise<{ children: TreeNode[] }> {
    const [term, parent] = [request.getVar('search')?.trim() ?? '', request.getVar('ID') || null];
    if (`${term}${parent ?? ''}`.includes('\0')) return { children: [] };
    const nodes = await (term === '' ? this.#source.children(parent) : this.#source.search(term));
    const children = this.#checkNodes(nodes, term === '' ? 'children' : 'search');
    // JSON has no bigint.
    return {
      children: children.map((node) =>
        typeof node.id === 'bigint' ? { ...node, id: String(node.id) } : node,
      ),
    };
  }

  override async parse(input: unknown): Promise<unknown> {
    const sent = (this.isMultiple ? toList(input) : [input]).map((id) => this.textFrom(id));
    const ids = distinct(sent);
    const nodes = this.#isTooMany(ids) ? [] : await this.#find(ids);
    if (nodes.length < ids.length) this.invalid('Choose from the tree.');
    return this.isMultiple ? nodes.map(({ id }) => id) : (nodes[0]?.id ?? null);
  }

  override async renderControl(): Promise<Html> {
    const { form, name } = this;
    const ids = distinct(toList(this.value).map(nodeID));
    const nodes = this.error !== null && this.#isTooMany(ids) ? [] : await this.#find(ids);
    const chosen = nodes
      .slice(0, this.isMultiple ? undefined : 1)
      .map(
        ({ id, title }) =>
          html`<li><input ${attributes({ type: 'hidden', name, value: toText(id), 'data-title': toText(title), disabled: !this.isWritable })}><span>${title}</span></li>`,
      );
    // The form's owner may need the page's query to find its record. `ID` and `search` would be read as the tree's own.
    const query = formQuery(form);
    for (const own of ['ID', 'search']) query.delete(own);
    const settings = attributes({
      'data-url': withQuery(this.link('tree', { format: 'json' }), query),
      'data-name': name,
      'data-multiple': this.isMultiple,
      'data-remove': form.translate('Remove {title}'),
      'data-search': form.translate('Search {label}', { label: this.label }),
      'data-loading': form.translate('Loading…'),
      'data-empty': form.translate('Nothing found.'),
      'data-failed': form.translate('Could not load. Try again.'),
    });
    const button = this.attributes({
      type: 'button',
      class: 'baton-tree-toggle',
      name: null,
      required: false,
      readonly: false,
      disabled: !this.isWritable,
      'aria-expanded': 'false',
    });
    return html`<baton-tree ${settings}><div class="baton-tree-box"><ul class="baton-tree-chosen">${chosen}</ul><button ${button}>${form.translate('Choose…')}</button></div></baton-tree>
<script type="module" src="${assetLink(form, 'tree.js')}"></script>`;
  }

  /** JSON could bring more IDs than a form can, and more than a query to a database may hold. */
  #isTooMany(ids: string[]): boolean {
    return ids.length > this.getRequest().settings.limits.fields;
  }

  /** In the order of `ids`, and without any other node that the source gave. A record keeps a node that is gone. */
  async #find(ids: string[]): Promise<TreeNode[]> {
    if (ids.length === 0) return [];
    const found = this.#checkNodes(await this.#source.find([...ids]), 'find');
    const gone = toList(this[STORED]).map((stored) => ({
      id: (toText(stored) === ''
        ? (stored as Partial<TreeNode> | null | undefined)?.id
        : stored) as TreeNode['id'],
      title: this.form.translate('{value} (no longer available)', { value: nodeID(stored) }),
    }));
    const byID = new Map([...gone, ...found].map((node) => [toText(node.id), node]));
    return ids.flatMap((id) => byID.get(id) ?? []);
  }

  /** Keeps only the three members, since a node may be a whole row. */
  #checkNodes(nodes: unknown, method: string): TreeNode[] {
    const refuse = (value: unknown): never => {
      throw new BatonError(
        `the source of "${this.name}" must give a list of { id, title } from ${method}(), but gave ${describe(value)}.`,
      );
    };
    return (Array.isArray(nodes) ? nodes : refuse(nodes)).flatMap(
      (node: Partial<TreeNode> | null | undefined) => {
        // `ids.map((id) => nodes.get(id))` leaves a hole for an unknown ID.
        if (node === null || node === undefined) return [];
        const { id = refuse(node), title = refuse(node) } = node;
        return { id, title, hasChildren: Boolean(node.hasChildren) };
      },
    );
  }
}

/**
 * A list of the IDs of any number of nodes.
 *
 * @example
 * new TreeMultiselectField('ViewerGroups', { source: groups });
 */
export class TreeMultiselectField extends TreeDropdownField<TreeNode['id'][]> {
  static override optionKinds = TreeDropdownField.optionKinds;

  /** @internal */
  protected override readonly isMultiple: boolean = true;
}

FIELDS_WITH_URLS.push(TreeDropdownField, TreeMultiselectField);

/** A list with gaps in its numbers, such as `Groups[3]` and `Groups[7]`, arrives as an object. */
function toList(input: unknown): unknown[] {
  if (typeof input !== 'object' || input === null) return [input];
  if (Symbol.iterator in input) return [...(input as Iterable<unknown>)];
  const keys = Object.keys(input);
  return keys.length > 0 && keys.every((key) => /^\d+$/.test(key)) ? Object.values(input) : [input];
}

/** A stored value may be the node itself, as an ORM gives a relation. */
const nodeID = (value: unknown): string =>
  toText(value) || toText((value as Partial<TreeNode> | null | undefined)?.id);

const distinct = (ids: string[]): string[] =>
  [...new Set(ids)].filter((id) => id !== '' && !id.includes('\0'));
