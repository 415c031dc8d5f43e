import type { Warn } from '../settings.js';
import { mistakeAt } from '../tokens.js';

export interface UriPart {
  isDynamic: boolean;
  /** The static text, or the name of the part. */
  text: string;
}

/** A stretch of a pattern that is there as a whole, or left out as a whole. */
export interface Section {
  isOptional: boolean;
  pieces: UriPart[];
}

/** Reads `products(/{page})`, and refuses what Flow refuses. */
export function parseUriPattern(pattern: string, warn: Warn): Section[] {
  const fail = (at: number, cause: string): never => {
    throw mistakeAt(pattern, at, cause);
  };
  if (pattern.startsWith('/')) fail(0, 'a uriPattern cannot start with a slash.');
  if (pattern.endsWith('/')) fail(pattern.length - 1, 'a uriPattern cannot end with a slash.');

  let section: Section = { isOptional: false, pieces: [] };
  const sections = [section];
  let opening = 0;
  let wasDynamic = false;
  for (const { 0: written, 1: open, 2: text, 3: close, index } of pattern.matchAll(
    /(\{?)([^{}()]+)(\}?)|./gs,
  )) {
    if (written === '(') {
      if (section.isOptional) fail(index, 'an optional section cannot hold another.');
      if (pattern[index - 1] === ')') fail(index, 'an optional section cannot follow another. Join the two.');
      opening = index;
      sections.push((section = { isOptional: true, pieces: [] }));
    } else if (written === ')') {
      if (!section.isOptional) fail(index, 'this ")" closes nothing.');
      if (section.pieces.length === 0) fail(opening, 'this optional section is empty.');
      sections.push((section = { isOptional: false, pieces: [] }));
    } else {
      const isDynamic = open === '{';
      if (text === undefined)
        return fail(index, 'this brace has no partner. Write a dynamic part as {name}.');
      if (isDynamic !== (close === '}'))
        warn(
          `a brace in "${written}" has no partner. As in Flow, it is read as "${isDynamic ? `{${text}}` : text}".`,
        );
      if (isDynamic && wasDynamic)
        fail(index, 'nothing tells where the dynamic part before this one ends. Put text between.');
      wasDynamic = isDynamic;
      section.pieces.push({ isDynamic, text });
    }
  }
  if (section.isOptional) fail(opening, 'this "(" is never closed.');
  return sections.filter(({ pieces }) => pieces.length > 0);
}
