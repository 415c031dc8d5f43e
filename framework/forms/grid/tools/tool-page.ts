import { GRID } from '../grid.js';
import { inheritedOptions, type PageOptions } from '../inner-forms.js';
import type { GridTool } from './grid-tool.js';

/** For a tool that makes its own form: the options of the pages around it, and the link back to its grid. */
export const toolPage = <Row>(tool: GridTool<Row>): { options: PageOptions; cancel: string } => ({
  options: inheritedOptions(tool[GRID]),
  cancel: tool[GRID].pageLink(),
});
