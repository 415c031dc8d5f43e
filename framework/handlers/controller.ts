import { RequestHandler, type UrlHandlers } from './request-handler.js';

/**
 * A handler whose actions take up to two further segments, as `$ID` and `$OtherID`.
 *
 * @example
 * class TeamController extends Controller {
 *   static allowed_actions = ['show'];
 *
 *   show(request: HTTPRequest) {
 *     return teams.find(request.param('ID')); // /teams/show/7
 *   }
 * }
 */
export class Controller extends RequestHandler {
  static override url_handlers: UrlHandlers = { '$Action//$ID/$OtherID': '$Action' };
}
