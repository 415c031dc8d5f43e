import { Controller } from 'koa-baton';

/** Sees only what is left of `/one/two/hello`, and so could be mounted anywhere. */
export class RequestHandlerTwo extends Controller {
  static allowed_actions = ['hello'];
  static returns = { hello: 'response' };

  hello(): string {
    return 'hello';
  }
}

/** The rule `one` leads here. The next segment, `two`, names an action, which passes the request on. */
export class RequestHandlerOne extends Controller {
  static allowed_actions = ['two'];
  static returns = { two: RequestHandlerTwo };

  two(): RequestHandlerTwo {
    return new RequestHandlerTwo();
  }
}
