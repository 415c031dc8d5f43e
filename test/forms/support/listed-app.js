import { Controller, Director } from 'koa-baton';
import { Form } from 'koa-baton/forms';

class AssetAdmin extends Controller {
  static url_handlers = { 'fileEditForm/$ID!': 'fileEditForm' };
  static allowed_actions = ['fileEditForm'];
  static returns = { fileEditForm: Form };

  fileEditForm() {
    throw new Error('a tool ran an action');
  }
}

export default new Director({
  rules: { 'admin/assets': AssetAdmin },
  secret: 'a secret that is long enough to sign with',
});
