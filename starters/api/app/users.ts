import { Action, Body } from 'koa-baton';
import { ApiHandler, SIGNED_IN } from './api-handler.js';
import { newToken } from './auth.js';
import { NewUser, Session, User } from './schemas.js';

export class Users extends ApiHandler {
  @Action('POST /', { summary: 'Sign up', response: Session, status: 201 })
  async create(@Body(NewUser) { name }: NewUser) {
    const { token, tokenHash } = newToken();
    // The stored user has its tokenHash. The schema does not, so that is never sent.
    return { token, user: await this.store.addUser({ name, tokenHash }) };
  }

  @Action('GET me', { ...SIGNED_IN, summary: 'Show the current user', response: User })
  me() {
    return this.user;
  }
}
