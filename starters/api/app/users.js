import { Body, defineAction } from 'koa-baton';
import { ApiHandler, SIGNED_IN } from './api-handler.js';
import { newToken } from './auth.js';
import { NewUser, Session, User } from './schemas.js';

export class Users extends ApiHandler {
  async create({ name }) {
    const { token, tokenHash } = newToken();
    // The stored user has its tokenHash. The schema does not, so that is never sent.
    return { token, user: await this.store.addUser({ name, tokenHash }) };
  }

  me() {
    return this.user;
  }
}

defineAction(Users, 'create', 'POST /', {
  parameters: [Body(NewUser)],
  summary: 'Sign up',
  response: Session,
  status: 201,
});
defineAction(Users, 'me', 'GET me', { ...SIGNED_IN, summary: 'Show the current user', response: User });
