import { Controller, Director } from 'koa-baton';
import { Form, GridField, TreeDropdownField } from 'koa-baton/forms';

class FileForm extends Form {
  static fields = { Groups: TreeDropdownField, Kit: GridField };
}

class AssetAdmin extends Controller {
  static url_handlers = { 'fileEditForm/$ID!': 'fileEditForm' };
  static allowed_actions = ['fileEditForm', 'plainForm'];
  static returns = { fileEditForm: FileForm, plainForm: Form };

  plainForm() {}

  fileEditForm() {
    throw new Error('a tool ran an action');
  }
}

export default new Director({
  rules: { 'admin/assets': AssetAdmin },
  secret: 'a secret that is long enough to sign with',
});
