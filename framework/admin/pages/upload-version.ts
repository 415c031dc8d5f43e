import { createHash } from 'node:crypto';
import { ImageField, type FieldOptions } from '../../forms/index.js';
import { html } from '../../index.js';
import { Binary, textOf, type Value } from '../database/values.js';

/** A larger value is known by its size and its start, since each view of its page would have to read all of it. */
const MOST_HASHED = 16 * 1024 * 1024;

/**
 * A template for a file's field. It adds a digest of the stored bytes as a hidden control, by which the form notices
 * that someone else has replaced them.
 */
export const withVersion =
  (value: Value, bytes: () => AsyncIterable<Buffer>): FieldOptions['template'] =>
  async (control, field) => {
    if (!field.isWritable) return field.renderHolder(control);
    const hash = createHash('sha256').update(textOf(value));
    if (value instanceof Binary && value.size > value.head.length && value.size <= MOST_HASHED)
      for await (const piece of bytes()) hash.update(piece);
    const digest = value === null ? '' : hash.digest('base64url').slice(0, 16);
    const title = value === null || field instanceof ImageField ? '' : field.form.translate('another file');
    return field.renderHolder(
      html`${control}<input type="hidden" name="${field.name}:digest" value="${digest}" data-title="${title}">`,
    );
  };
