import { FIELD_STYLES } from './styles/fields.js';
import { GRID_STYLES } from './styles/grid.js';
import { PAGE_STYLES } from './styles/page.js';
import { PICKER_STYLES } from './styles/pickers.js';

/**
 * The default look. It is a string, so that a bundle holds it too. Its rules are in a layer, so any rule of the
 * app's wins over them, and they touch only Baton's own classes and elements.
 */
export const STYLESHEET = `@layer baton {${PAGE_STYLES}${FIELD_STYLES}${PICKER_STYLES}${GRID_STYLES}}\n`;
