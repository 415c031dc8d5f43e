import { createRequire } from 'node:module';
import type * as ClassValidator from 'class-validator';
import { BatonError } from '../../errors/baton-error.js';
import type { ModelReader } from '../binding/model-reader.js';
import { MAX_ISSUES, type Class, type Issue } from './model.js';

/** One of class-validator's decorators on one property. */
export interface ValidationRule {
  propertyName: string;
  type: string;
  name?: string;
  each: boolean;
  message?: unknown;
  constraints?: unknown[];
}

/** The package keeps its rules in a global, so a class with none is read without loading it. */
export function rulesOf(type: Class): ValidationRule[] {
  const { classValidatorMetadataStorage: storage } = globalThis as {
    classValidatorMetadataStorage?: ClassValidator.MetadataStorage;
  };
  return storage?.getTargetValidationMetadatas(type, '', false, false) ?? [];
}

let validator: typeof ClassValidator | undefined;

export function loadValidator(): typeof ClassValidator {
  try {
    return (validator ??= createRequire(import.meta.url)('class-validator') as typeof ClassValidator);
  } catch (cause) {
    throw new BatonError('class-validator cannot be loaded. Install it beside koa-baton.', { cause });
  }
}

/** Adds what class-validator finds in each instance, also in one that is held without `@ValidateNested()`. */
export async function validateAll({ made, issues }: ModelReader): Promise<void> {
  const unreadable = issues.map(({ path }) => path);
  const checked = new Set<unknown>();

  const note = ({ target, property, constraints, children }: ClassValidator.ValidationError): void => {
    const holder = target && made.get(target);
    if (holder) {
      const name = holder.model.fields.find((field) => field.property === property)?.name ?? property;
      const path = [...holder.path, name];
      // A value that could not be read was not set, and all its rules would fail.
      if (!unreadable.some((other) => startsWith(other, path)))
        for (const message of Object.values(constraints ?? {})) issues.push({ path, message });
    }
    children?.forEach(note);
  };

  for (const [instance, { model }] of made) {
    if (issues.length >= MAX_ISSUES) return;
    if (model.hasRules && !checked.has(instance))
      (await loadValidator().validate(instance, { forbidUnknownValues: false })).forEach(note);
    for (const { property, cascades } of model.fields)
      if (cascades) for (const held of [Reflect.get(instance, property)].flat()) checked.add(held);
  }
}

const startsWith = (path: Issue['path'], start: Issue['path']): boolean =>
  start.every((key, index) => path[index] === key);
