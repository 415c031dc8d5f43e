import { Form, TreeMultiselectField } from 'koa-baton/forms';

/** A plain `Form` would work as well. This only tells `baton routes` which field has URLs of its own. */
export class FileForm<Data> extends Form<Data> {
  static fields = [TreeMultiselectField];
}
