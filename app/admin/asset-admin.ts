import { readFile } from 'node:fs/promises';
import { Action, html, Param, Query, RequestHandler, type Html } from 'koa-baton';
import { adminPage } from 'koa-baton/admin';
import {
  FileField,
  Form,
  GridField,
  TextField,
  TreeMultiselectField,
  type UploadedFile,
} from 'koa-baton/forms';
import type { Club } from '../club/club.js';
import type { ClubFile } from '../club/files.js';
import { FileForm } from './file-form.js';

interface Upload {
  File: UploadedFile;
  ViewerGroups: number[];
}

interface FileDetails {
  Title: string;
  ViewerGroups: number[];
}

const kilobytes = new Intl.NumberFormat('en', { style: 'unit', unit: 'kilobyte', maximumFractionDigits: 1 });

/** A section of the back office. It knows neither its URL nor who may enter: both are up to whoever mounts it. */
export class AssetAdmin extends RequestHandler {
  static readonly url_segment = 'assets';
  static readonly menu_title = 'Files';

  constructor(private readonly club: Club) {
    super();
  }

  @Action('GET /')
  async index(): Promise<Html> {
    const list = await (await this.listForm()).render();
    return adminPage(this).render(
      'Files',
      html`${list}<h2>Add a file</h2>${await this.uploadForm().render()}`,
    );
  }

  @Action('listForm', { returns: Form })
  async listForm(): Promise<Form> {
    const grid = new GridField<ClubFile>('Files', {
      source: await Promise.all((await this.club.files.all()).map((file) => this.#withAudience(file))),
      columns: [
        { name: 'title', link: ({ id }: ClubFile) => this.link('fileEditForm', { ID: id }) },
        { name: 'audience', label: 'For' },
        { name: 'name', label: 'Download', link: ({ id }: ClubFile) => this.urlFor('document', { ID: id }) },
        { name: 'size', align: 'end', format: (bytes: number) => kilobytes.format(bytes / 1000) },
      ],
    });
    return new Form(this, 'listForm', { ...adminPage(this).formOptions, title: 'Files', fields: [grid] });
  }

  @Action('uploadForm', { returns: FileForm })
  uploadForm(): Form<Upload> {
    return new FileForm<Upload>(this, 'uploadForm', {
      title: 'Add a file',
      ...adminPage(this).formOptions,
      fields: [
        new FileField('File', { required: true, maxSize: 5 * 1024 * 1024, description: 'Up to 5 MB.' }),
        this.#viewerGroups(),
      ],
      actions: {
        upload: async ({ File, ViewerGroups }) => {
          const ID = await this.club.files.add(File.name, await readFile(File.path), ViewerGroups);
          return this.redirect(this.link('fileEditForm', { ID, saved: true }), 303);
        },
      },
    });
  }

  /** The form takes the rest of the URL, and its tree field serves `…/field/ViewerGroups/tree?format=json`. */
  @Action('fileEditForm/$ID<int>!', { returns: FileForm })
  async fileEditForm(
    @Param('ID') id: number,
    @Query('saved', Boolean) saved = false,
  ): Promise<Form<FileDetails>> {
    const { files } = this.club;
    const file = (await files.find(id)) ?? this.httpError(404, 'There is no such file.');
    return new FileForm<FileDetails>(this, 'fileEditForm', {
      title: file.title,
      ...adminPage(this).formOptions,
      message: saved ? 'Saved.' : null,
      fields: [new TextField('Title', { required: true, maxLength: 255 }), this.#viewerGroups()],
      data: { Title: file.title, ViewerGroups: file.viewers },
      actions: {
        save: async ({ Title, ViewerGroups }) => {
          await files.update(file, { title: Title, viewers: ViewerGroups });
          return this.redirect(this.link('fileEditForm', { saved: true }), 303);
        },
        delete: {
          confirm: `Delete ${file.title}?`,
          validate: false,
          run: () => files.remove(file).then(() => this.redirect(this.link(), 303)),
        },
      },
    });
  }

  #viewerGroups(): TreeMultiselectField {
    const description = 'With none chosen, the file is on the home page for everyone.';
    return new TreeMultiselectField('ViewerGroups', { source: this.club.groups, description });
  }

  async #withAudience(file: ClubFile): Promise<ClubFile & { audience: string }> {
    const groups = await this.club.groups.find(file.viewers.map(String));
    return { ...file, audience: groups.map((group) => group.title).join(', ') || 'Everyone' };
  }
}
