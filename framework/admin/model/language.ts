import { ValidationError } from '../../forms/index.js';
import { translator, type Language, type Placeholders, type Translate } from '../../text/language.js';

export const languageOf = ({
  translations,
  locale = translations?.en?.replaceAll('_', '-'),
}: Language): Language => ({
  translations,
  locale,
});

/** Refuses a value where the language is not at hand. Its message is English, and `messageOf` translates it. */
export class RefusedValue extends ValidationError {
  constructor(
    readonly text: string,
    readonly values?: Placeholders,
  ) {
    super(translator({})(text, values));
  }
}

export const messageOf = (error: Error, translate: Translate): string =>
  error instanceof RefusedValue ? translate(error.text, error.values) : translate(error.message);
