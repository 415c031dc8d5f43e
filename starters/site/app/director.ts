import { Director, loadConfig } from 'koa-baton';
import { TeamController } from './team-controller.js';

const config = await loadConfig(new URL('../config', import.meta.url), {
  environment: process.env.BATON_ENV,
});

// Forms sign their tokens with the secret. Outside dev and test, they need one.
export default new Director({
  ...config,
  strict: true,
  handlers: { TeamController },
  secret: process.env.SECRET,
});
