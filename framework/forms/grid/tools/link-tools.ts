import { BatonError } from '../../../errors/baton-error.js';
import { checkOptionKinds } from '../../../errors/options.js';
import { checkSource } from '../../check-options.js';
import type { RelationID, RelationSource } from '../../fields/picker.js';
import { RelationField } from '../../fields/relation-field.js';
import { GRID } from '../grid.js';
import { GridTool, SETTINGS, type GridToolOptions } from './grid-tool.js';
import { oneByOne } from './one-by-one.js';

export interface AttachToolOptions {
  /** The records that can be attached. */
  source: RelationSource;
  /** Links the chosen record. It throws a `ValidationError` to refuse. */
  attach(id: RelationID): unknown;
  label?: string;
}

/**
 * Adds a record that exists already to a many-to-many grid. The person finds it with a picker.
 *
 * @example
 * new AttachTool({ source: tracks, attach: (id) => playlist.add(id) });
 */
export class AttachTool<Row = never> extends GridTool<Row> {
  constructor(options: AttachToolOptions) {
    checkOptionKinds('AttachTool', options, { source: 'object', attach: 'function', label: 'string' });
    checkSource('AttachTool', options.source, ['search', 'find']);
    checkFunction('AttachTool', options, 'attach');
    super('attach', {
      label: options.label,
      place: 'toolbar',
      fields: () => [
        new RelationField('Record', { source: options.source, label: this.grid.label, required: true }),
      ],
      run: async (_rows, data) => {
        await options.attach(data.Record as RelationID);
        return this.grid.form.translate('Attached.');
      },
    });
  }

  override get label(): string {
    return this[SETTINGS].label ?? this.grid.form.translate('Attach');
  }
}

export interface RemoveToolOptions<Row> extends Pick<GridToolOptions<Row>, 'label' | 'when' | 'confirm'> {
  /** Takes the link to the row away. It throws a `ValidationError` to refuse. */
  remove(row: Row): unknown;
  /** `row` by default. */
  place?: 'row' | 'selection';
}

/**
 * Takes a row out of a many-to-many grid. The record itself stays.
 *
 * @example
 * new RemoveTool({ remove: (track) => playlist.remove(track.id) });
 */
export class RemoveTool<Row = Record<string, unknown>> extends GridTool<Row> {
  constructor(options: RemoveToolOptions<Row>) {
    const kinds = {
      remove: 'function',
      place: 'string',
      label: 'string',
      when: 'function',
      confirm: 'string',
    };
    checkOptionKinds('RemoveTool', options, kinds);
    checkFunction('RemoveTool', options, 'remove');
    super('remove', {
      ...options,
      place: options.place ?? 'row',
      run: async (rows) => {
        await oneByOne(this[GRID], rows, (row) => options.remove(row));
        return this.grid.form.translate('Removed.');
      },
    });
  }

  override get label(): string {
    return this[SETTINGS].label ?? this.grid.form.translate('Remove');
  }
}

function checkFunction(tool: string, options: object, name: string): void {
  if (!Reflect.get(options, name)) throw new BatonError(`${tool} needs the function "${name}".`);
}
