import { director, routes } from '../cli/project.js';

/** A small app with one of everything. Each action and factory prints that it ran. */
export const club = {
  'config/routes.yml': routes(
    "'': Home",
    "'teams//$Action/$ID/$Name': { Controller: Teams, name: teams }",
    "'GET seasons/$Year<int>!': { Controller: Home, action: index, name: season, Tab: table }",
    'files: Folder',
    'made: Made',
    "squads: '->/teams'",
    "shop: { Controller: Home, host: '$Club.example.org', scheme: https }",
  ),
  'app/director.js': director(
    `import { Form, TreeMultiselectField } from 'koa-baton/forms';
const ran = (name) => (console.log('ran', name), name);
class Home extends Controller {
  static returns = { index: 'response' };
  index() { return ran('index'); }
}
class Player extends RequestHandler {
  static url_handlers = { 'GET /': 'index', 'DELETE /': 'remove' };
  static allowed_actions = { remove: '->isCoach' };
  static returns = { index: 'response', remove: 'response' };
  index() { return ran('player'); }
  remove() { ran('remove'); }
  isCoach(request) { return request.getHeader('x-role') === 'coach'; }
}
class TeamForm extends Form { static fields = [TreeMultiselectField]; }
class Teams extends Controller {
  static url_handlers = { 'players/$Number<int>!': 'player', 'edit/$ID!': 'edit' };
  static allowed_actions = { player: true, edit: 'ADMIN', show: true, old: true };
  static returns = { index: 'response', player: Player, edit: TeamForm };
  index() { return ran('teams'); }
  player(request) { return request.param('Number') === 99 ? this.httpError(404) : new Player(); }
  edit() {}
  show(request) { return { sent: request.body }; }
  old() { return forward('teams/players/1'); }
  payroll() {}
}
class Folder extends RequestHandler {
  static url_handlers = { 'GET /': 'index', '$Name!': 'child' };
  static allowed_actions = ['child'];
  static returns = { index: 'response', child: () => Folder };
  index() { return ran('folder'); }
  child() { return new Folder(); }
}
const handlers = { Home, Teams, Folder, Made: () => (ran('factory'), new Home()) };`,
    "...(await loadConfig('config')), handlers, permissions: () => ran('permissions') && false",
  ),
};
