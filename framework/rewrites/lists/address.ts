// Tells addresses from the other things that people put in their place.
import { describe } from '../../errors/baton-error.js';
import { invalid } from '../errors.js';
import { FULL_URL } from '../paths.js';

/** A name with a well-known top-level domain, or a country's that is not also the ending of a script or a page. */
const HOST =
  /^(www\.[a-z\d-]+(\.[a-z\d-]+)+|([a-z\d-]+\.)+(com|org|net|gov|edu|info|biz|app|dev|shop|blog|example|test|(?!js|md|pl|py|rb|sh|do)[a-z]{2}(?=[:/])))(:\d+)?([/?]|$)/i;

/** Several words, one word in capitals, no word at all, or a word that lists have for "no target". */
const NOTES = [
  /\s|^[A-Z\d_-]*[A-Z]{2}[A-Z\d_-]*[.!?]*$|^[^\p{L}\d]+$|^[(<[].*[)>\]]$/u,
  /^(n\/?a|tb[acd]|todo|none|null|same|keep|skip|ignore|deleted?|removed?|gone|unknown|404|410)[.!?]*$/i,
];

/** Whether text such as `example.com/about` has a host with no scheme before it. */
export const startsWithHost = (text: string): boolean => HOST.test(text);

/** Refuses cells that would be stored without complaint but cannot be what was meant. A source gets its scheme. */
export function checkAddress(role: 'path' | 'target', text: string): string {
  const refuse = (problem: string): never => {
    throw invalid(role === 'path' ? 'bad-path' : 'bad-target', `the ${role} ${problem}`);
  };
  if (text === '')
    refuse(
      `is empty. Write "/" for the home page${role === 'path' ? '' : ', or the status 410 if the page is gone'}.`,
    );
  if (text.startsWith('/') || FULL_URL.test(text)) return text;
  if (/^[=#]/.test(text)) refuse(`${describe(text)} is a formula or its error. Save its value.`);
  if (role === 'path') return startsWithHost(text) ? `https://${text}` : text;
  if (startsWithHost(text))
    refuse(`${describe(text)} may start with a host. Put "https://" before a URL, or "/" before a path.`);
  if (NOTES.some((note) => note.test(text)))
    refuse(
      `${describe(text)} looks like a note. Leave the row out, or start the target with "/" if it is a path.`,
    );
  return text;
}
