# Where each URL starts. What follows the prefix is up to the handler: see its class in app/.
Director:
  rules:
    '': { Controller: HomePage, name: home }

    # <team> is a converter (app/director.ts): it turns a slug into a team, and a team into a slug.
    'teams/$Team<team>!': { Controller: TeamPage, name: team }
    'GET compare/$@': { Controller: ComparePage, name: compare }
    'documents/$ID<int>!': { Controller: Download, name: document }
    'GET site.css': { Controller: Stylesheet, name: stylesheet }
    'squads': '->/'

    'api/teams': { Controller: TeamsApi, name: api }

    # One rule serves the whole admin. Its sections, forms, grids and trees bring their own URLs.
    'admin': { Controller: AdminRootController, name: admin }
    'sign-in': { Controller: SignInPage, name: signIn }

    # The smallest nested walk: /one/two/hello
    'one': RequestHandlerOne
