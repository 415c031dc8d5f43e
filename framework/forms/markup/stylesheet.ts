import { FIELDS } from './styles/fields.js';
import { GRID } from './styles/grid.js';
import { PAGE } from './styles/page.js';
import { PICKERS } from './styles/pickers.js';

/**
 * The default look. It is a string, so that a bundle holds it too. Its rules are in a layer, so any rule of the
 * app's wins over them, and they touch only Baton's own classes and elements.
 */
export const STYLESHEET = `@layer baton {${PAGE}${FIELDS}${PICKERS}${GRID}}\n`;
