import type { MetadataStorage, ValidationArguments, ValidatorConstraintInterface } from 'class-validator';
import type { Class } from './model.js';

/** One of class-validator's decorators on one property. */
export interface ValidationRule {
  propertyName: string;
  type: string;
  name?: string;
  each?: boolean;
  message?: string | ((about: ValidationArguments) => string);
  constraints?: unknown[];
  constraintCls?: object;
  validateIf?: (object: object, value: unknown) => boolean;
}

/**
 * Every copy of the package keeps its rules, and the code that tests them, in one global. So Baton never loads the
 * package, and a bundle needs only the app's own import of it.
 */
const storage = (): MetadataStorage | undefined =>
  (globalThis as { classValidatorMetadataStorage?: MetadataStorage }).classValidatorMetadataStorage;

export const rulesOf = (type: Class): ValidationRule[] =>
  storage()?.getTargetValidationMetadatas(type, '', false, false) ?? [];

/** `@IsOptional()` or `@ValidateIf()`. */
export const isCondition = ({ type }: ValidationRule): boolean => type === 'conditionalValidation';

export const isNesting = ({ type }: ValidationRule): boolean => type === 'nestedValidation';

/** How to get each object that tests a rule. */
export function validatorsOf({
  name,
  constraintCls,
}: ValidationRule): (() => ValidatorConstraintInterface)[] {
  const constraints = constraintCls && storage()?.getTargetValidatorConstraints(constraintCls as Class);
  return (constraints ?? []).map((constraint) => {
    // A class of the app's comes from its container each time. For the others that is a slow search for a constant.
    if (name === undefined || name !== constraint.name) return () => constraint.instance;
    let validator: ValidatorConstraintInterface | undefined;
    return () => (validator ??= constraint.instance);
  });
}

/** A rule's message, with class-validator's `$property`, `$value`, `$target` and `$constraint1` filled in. */
export function messageOf(
  rule: ValidationRule,
  validator: ValidatorConstraintInterface | null,
  about: ValidationArguments,
): string {
  const written = rule.message || (validator?.defaultMessage?.(about) ?? '');
  const value: unknown = about.value;
  const words = new Map([
    ['$property', about.property],
    ['$target', about.targetName],
    ['$value', ['string', 'number', 'boolean'].includes(typeof value) ? String(value) : '$value'],
  ]);
  return (typeof written === 'function' ? written(about) : written).replace(
    /\$(?:property|target|value|constraint(\d+))/g,
    (word, number?: string) => {
      const { constraints = [] } = rule;
      if (number === undefined || Number(number) > constraints.length) return words.get(word) ?? word;
      return [constraints[Number(number) - 1]].flat().map(String).join(', ');
    },
  );
}
