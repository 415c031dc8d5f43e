export { Form } from './form.js';
export type { FormAction, FormActionOptions } from './form-actions.js';
export type { FormOptions, FormParts } from './form-options.js';
export { FormRequestHandler } from './form-request-handler.js';
export { FormAssets } from './assets.js';
export { ConflictError, ValidationError } from './validation-error.js';

export { CheckboxField, type CheckboxOptions } from './fields/checkbox-field.js';
export { CompositeField, type CompositeOptions, type FieldList } from './fields/composite-field.js';
export { DateField, type DateOptions } from './fields/date-field.js';
export { DateTimeField, type DateTimeOptions } from './fields/date-time-field.js';
export { DecimalField, type DecimalOptions } from './fields/decimal-field.js';
export { DropdownField, type Choice, type Choices, type DropdownOptions } from './fields/dropdown-field.js';
export { FileField, type FileOptions } from './fields/file-field.js';
export { FormField, type FieldOptions } from './fields/form-field.js';
export { ImageField, type ImageOptions } from './fields/image-field.js';
export { NumericField, NumericField as NumberField, type NumericOptions } from './fields/numeric-field.js';
export {
  EmailField,
  HiddenField,
  PasswordField,
  TextareaField,
  TextField,
  type TextOptions,
} from './fields/text-fields.js';
export {
  TreeDropdownField,
  TreeMultiselectField,
  type TreeNode,
  type TreeOptions,
  type TreeSource,
} from './fields/tree-fields.js';
export type { Attributes } from './markup/attributes.js';
export { UploadedFile } from '../uploads/uploaded-file.js';

export type { Relation, RelationID, RelationSource } from './fields/picker.js';
export { RelationField, type RelationOptions } from './fields/relation-field.js';
export { menuLayout, type MenuItem, type MenuLayoutOptions } from './markup/page-markup.js';

export type { GridColumn } from './grid/grid-columns.js';
export { GridField } from './grid/grid-field.js';
export type { FilterRange, GridFilter } from './grid/grid-filters.js';
export { GridFieldItemRequest } from './grid/grid-item.js';
export type { GridOptions } from './grid/grid-options.js';
export { GridSection, type GridSectionOptions } from './grid/grid-section.js';
export type { GridCriteria, GridList, GridQuery, GridSource } from './grid/grid-source.js';
export { rowID, rowPath } from './grid/row-keys.js';
export { DeleteTool, type DeleteToolOptions } from './grid/tools/delete-tool.js';
export { ExportTool, type ExportToolOptions } from './grid/tools/export-tool.js';
export { GridTool, type GridToolOptions } from './grid/tools/grid-tool.js';
export {
  AttachTool,
  RemoveTool,
  type AttachToolOptions,
  type RemoveToolOptions,
} from './grid/tools/link-tools.js';

/** @internal For the admin. */
export { FIND_MATCHING } from './grid/grid-source.js';
/** @internal For the admin. */
export { copiedID, copyLink, copyParams } from './grid/row-copy.js';
/** @internal For the admin. */
export { draftScript, inlineStylesheet, sendToSignIn } from './page/sign-in.js';
/** @internal For the admin's import. */
export { escapeFormula, exportedText, isFormula } from './grid/tools/csv.js';
/** @internal For the admin's import. */
export { toolPage } from './grid/tools/tool-page.js';
