import { Director } from 'koa-baton';
import { admin } from 'koa-baton/admin';
import { closeAccounts } from './auth.js';
import { ChangePassword } from './change-password.js';
import { currentPerson, permissions } from './session.js';
import { environment, officeDatabase, secret } from './settings.js';
import { SignIn, SignOut } from './sign-in.js';

const office = await admin(officeDatabase, {
  guard: 'STAFF',
  write: 'MANAGER',
  user: currentPerson,
  signIn: '/sign-in',
  signOut: '/sign-out',
  history: true,
  sections: [ChangePassword],
});

export default new Director({
  strict: true,
  rules: { '': '->/office', office, 'sign-in': SignIn, 'sign-out': SignOut },
  permissions,
  secret,
  environment,
  // In production, only a proxy that speaks HTTPS should be able to reach this server.
  trustProxy: environment === 'live',
});

export const onShutdown = () => Promise.all([office.close(), closeAccounts()]);
