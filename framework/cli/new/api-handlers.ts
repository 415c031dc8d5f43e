import { handlerClass } from './handler-class.js';
import type { Language } from './language.js';

const SIGNED_IN = '...SIGNED_IN';

/** The handlers of a new API: users, articles, and the comments below an article. */
export function apiHandlers(language: Language): Record<string, string> {
  const { ts, ending, isTypeScript } = language;
  const imports = (inputs: string): string =>
    `import { ${isTypeScript ? `Action, ${inputs}` : `${inputs}, defineAction`} } from 'koa-baton';`;
  const articleID = ["Param('ArticleID', Number)", 'id', 'number'] as const;
  const noArticle = "errors: { 404: 'There is no such article.' }";

  return {
    [`app/users.${ending}`]: `${imports('Body')}
import { ApiHandler, SIGNED_IN } from './api-handler.js';
import { newToken } from './auth.js';
import { NewUser, Session, User } from './schemas.js';

${handlerClass(language, 'Users', [
  {
    pattern: 'POST /',
    options: ["summary: 'Sign up'", 'response: Session', 'status: 201'],
    name: 'create',
    parameters: [['Body(NewUser)', '{ name }', 'NewUser']],
    body: [
      'const { token, tokenHash } = newToken();',
      '// The stored user has its tokenHash. The schema does not, so that is never sent.',
      'return { token, user: await this.store.addUser({ name, tokenHash }) };',
    ],
  },
  {
    pattern: 'GET me',
    options: [SIGNED_IN, "summary: 'Show the current user'", 'response: User'],
    name: 'me',
    body: ['return this.user;'],
  },
])}`,

    [`app/articles.${ending}`]: `${imports('Body, Param')}
import { ApiHandler, SIGNED_IN } from './api-handler.js';
import { Comments } from './comments.js';
import { Article, NewArticle } from './schemas.js';

${handlerClass(language, 'Articles', [
  {
    pattern: 'GET /',
    options: ["summary: 'List the articles'", 'response: [Article]'],
    name: 'list',
    body: ['return this.store.articles();'],
  },
  {
    pattern: 'POST /',
    options: [SIGNED_IN, "summary: 'Write an article'", 'response: Article', 'status: 201'],
    name: 'create',
    parameters: [['Body(NewArticle)', 'draft', 'NewArticle']],
    body: [
      'const article = await this.store.addArticle({ ...draft, author: this.user });',
      "this.getResponse().setHeader('Location', this.link('show', { ArticleID: article.id }));",
      'return article;',
    ],
  },
  {
    pattern: 'GET $ArticleID<int>!',
    options: ["summary: 'Show an article'", 'response: Article', noArticle],
    name: 'show',
    parameters: [articleID],
    body: ["return (await this.store.article(id)) ?? this.httpError(404, 'There is no such article.');"],
  },
  {
    pattern: '$ArticleID<int>!/comments',
    options: ['returns: Comments', noArticle],
    name: 'comments',
    parameters: [articleID],
    body: [
      '// The rest of the URL goes to the nested handler.',
      'return new Comments(this.store, this.state, await this.show(id));',
    ],
  },
])}`,

    [`app/comments.${ending}`]: `${imports('Body, Param')}
import { ApiHandler, SIGNED_IN${ts(', type State')} } from './api-handler.js';
import { Comment, NewComment } from './schemas.js';
${ts("import type { Store, StoredArticle } from './store.js';\n")}
/** The comments of one article, which its parent has already found. */
${handlerClass(
  language,
  'Comments',
  [
    {
      pattern: 'GET /',
      options: ["summary: 'List the comments'", 'response: [Comment]'],
      name: 'list',
      body: ['return this.store.comments(this.article.id);'],
    },
    {
      pattern: 'POST /',
      options: [SIGNED_IN, "summary: 'Add a comment'", 'response: Comment', 'status: 201'],
      name: 'create',
      parameters: [['Body(NewComment)', '{ text }', 'NewComment']],
      body: ['return this.store.addComment({ articleID: this.article.id, text, author: this.user });'],
    },
    {
      pattern: 'DELETE $CommentID<int>!',
      options: [SIGNED_IN, "summary: 'Delete your own comment'", 'status: 204'],
      name: 'remove',
      parameters: [["Param('CommentID', Number)", 'id', 'number']],
      body: [
        'const comments = await this.store.comments(this.article.id);',
        "const comment = comments.find((each) => each.id === id) ?? this.httpError(404, 'There is no such comment.');",
        "if (comment.author.id !== this.user.id) this.httpError(403, 'Only its author may delete a comment.');",
        'await this.store.removeComment(id);',
      ],
    },
  ],
  `${ts('  readonly article: StoredArticle;\n\n')}  constructor(store${ts(': Store')}, state${ts(': State')}, article${ts(': StoredArticle')}) {
    super(store, state);
    this.article = article;
  }`,
)}`,
  };
}
