import { Form, TreeMultiselectField } from 'koa-baton/forms';

// A plain `Form` would work as well. These only tell `baton routes` which fields have URLs of their own.

export class SimpleForm<Data> extends Form<Data> {
  static fields = {};
}

export class FileForm<Data> extends Form<Data> {
  static fields = [TreeMultiselectField];
}
