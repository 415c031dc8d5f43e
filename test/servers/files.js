// Seeded random files for Apache and nginx. Each is a list of statements, and a function that joins some of them.
import fc from 'fast-check';

/** A source's words and a target's never meet, so no file has a loop. */
const WORDS = ['a', 'b', 'news', 'c.html', 'é', '7'];

const oneOf = fc.constantFrom;
const joined = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((texts) => texts.join(''));
const words = fc.array(oneOf(...WORDS), { minLength: 1, maxLength: 2 });
const path = joined(
  '/',
  words.map((each) => each.join('/')),
  oneOf('', '/'),
);
const site = oneOf('', '', 'https://far.test');
const page = joined(
  site,
  oneOf('/to', '/to/', '/to.html', '/to/deep'),
  fc.nat(99).map((n) => (n % 2 ? '' : `/${n}`)),
);
const query = oneOf('', '', '', '?x=1', '?');
const target = joined(page, query);

const VARIABLES = ['(\\d+)', '([^/]+)', '(a|b)', '([a-z]+)\\.html', '(news)?', '([a-z]*)', 'c\\.html?'];
const TAILS = [
  '$',
  '$',
  '/$',
  '/?$',
  '(/?)$',
  '/',
  '/(.*)$',
  '/(.+)$',
  '/(.*)',
  '(/.*)?$',
  '(?:/(.*))?$',
  '(/|$)',
  '/.*',
  '(.*)$',
  '/?(.*)$',
  '/(.*)/?$',
];

/** An expression without its `^/`, and a target that may use its groups. */
const expression = fc
  .tuple(
    fc.array(
      fc.oneof(
        { weight: 3, arbitrary: oneOf(...WORDS).map((word) => word.replace('.', '\\.')) },
        oneOf(...VARIABLES),
      ),
      { minLength: 1, maxLength: 2 },
    ),
    oneOf(...TAILS),
    page,
    oneOf('', '/$1', '/$2', '-$1.html', '/$1/$2', '?from=$1'),
    query,
  )
  .map(([segments, tail, to, filled, own]) => {
    // After a variable, an open end is one of the differences that the import warns of.
    const isOpen = /^(\/\?)?\(\.\*/.test(tail) && /[()?]/.test(segments.at(-1));
    const source = segments.join('/') + (isOpen ? '$' : tail);
    const groups = new RegExp(`${source}|`).exec('').length - 1;
    const usable = filled.replace(/\$(\d)/g, (group, at) => (at <= groups ? group : 'x'));
    return { source, to: to + usable + (usable.includes('?') ? '' : own) };
  });

const APACHE_CONDITIONS = [
  'RewriteCond %{QUERY_STRING} ^id=3$',
  'RewriteCond %{QUERY_STRING} (^|&)id=(3|4)(&|$)',
  'RewriteCond %{QUERY_STRING} ^$',
  'RewriteCond %{HTTP_HOST} ^(www\\.)?alias\\.test$ [NC]',
  'RewriteCond %{HTTP_HOST} =alias.test [OR]\nRewriteCond %{HTTP_HOST} ^www\\.alias\\.test',
  'RewriteCond %{HTTP_USER_AGENT} Robot',
];

const apacheStatement = fc.oneof(
  joined('Redirect ', oneOf('', '301 ', 'permanent ', 'seeother ', '307 '), path, ' ', target),
  joined(oneOf('RedirectPermanent ', 'RedirectTemp '), path, ' ', target),
  fc.oneof(
    { weight: 1, arbitrary: joined('Redirect gone ', path) },
    { weight: 4, arbitrary: joined('Redirect 301 ', path, ' ', page) },
  ),
  fc
    .tuple(oneOf('', '301 '), expression)
    .map(([status, { source, to }]) => `RedirectMatch ${status}^/${source} ${to}`),
  fc
    .tuple(
      oneOf('^', '^/?'),
      expression,
      oneOf('R,L', 'R=301,L', 'L,R=308,NE', 'R=permanent,QSA,L', 'redirect=301,QSD,END', 'G'),
    )
    .map(
      ([start, { source, to }, flags]) =>
        `RewriteRule ${start}${source} ${flags === 'G' ? '-' : to} [${flags}]`,
    ),
  fc
    .tuple(oneOf(...APACHE_CONDITIONS), path, oneOf('$', ''), target, oneOf('', ',QSA'))
    .map(
      ([condition, from, end, to, flag]) =>
        `${condition}\nRewriteRule ^${from.slice(1).replace('.', '\\.')}${from.endsWith('/') ? end : '$'} ${to} [R=301,L${flag}]`,
    ),
);

const NGINX_CONDITIONS = [
  '$args = "id=3"',
  '$arg_id = 4',
  '$query_string ~ (^|&)id=3(&|$)',
  '$host ~* ^(www\\.)?alias\\.test$',
  '$http_user_agent = Robot',
];
const returned = fc.oneof(
  {
    weight: 9,
    arbitrary: joined(
      'return ',
      oneOf('301 ', '302 ', '308 '),
      page,
      oneOf('', '', '?x=1', '$is_args$args'),
      ';',
    ),
  },
  oneOf(
    'return 410;',
    'return https://far.test$request_uri;',
    'rewrite ^ /to permanent;',
    'rewrite ^(.*)$ /to$1 redirect;',
    'return 204;',
  ),
);
const rewrite = fc
  .tuple(expression, oneOf('permanent', 'redirect'))
  .map(([{ source, to }, flag]) => `rewrite ^/${source} ${to} ${flag};`);

const nginxStatement = fc.oneof(
  rewrite,
  joined('location = ', path, ' { ', returned, ' }'),
  joined('location ', oneOf('', '', '^~ '), path, ' { ', returned, ' }'),
  expression.map(({ source, to }) => `location ~ ^/${source} { return 301 ${to}; }`),
  joined('location = ', path, ' { if (', oneOf(...NGINX_CONDITIONS), ') { ', returned, ' } }'),
  joined('location / { ', rewrite, ' }'),
  joined(
    fc.oneof(
      joined(path, ' ', page),
      expression.map(({ source, to }) => `~^/${source} ${to.replace(/\?.*/, '')}`),
    ),
    ';',
  ),
);

const isMapEntry = (statement) => /^[/~]/.test(statement);
/** nginx refuses a location, or a map's key, that comes twice. */
const nameOf = (statement) => statement.replace(/ \{.*|\^~ /g, '').replace(/^([/~]\S*).*/, '$1');

export const FORMATS = {
  apache: {
    statements: fc.array(apacheStatement, { minLength: 3, maxLength: 9 }),
    join: (statements) => ['RewriteEngine On', ...statements].join('\n'),
  },
  nginx: {
    statements: fc.uniqueArray(nginxStatement, { minLength: 3, maxLength: 9, selector: nameOf }),
    join: (statements) =>
      [
        'map $uri $moved {',
        ...statements.filter(isMapEntry),
        '}',
        'server { listen 80; server_name site.test;',
        `if ($moved) { return ${statements.some((each) => each.includes('308')) ? '302 $moved' : '301 $moved$is_args$args'}; }`,
        ...statements.filter((each) => !isMapEntry(each)),
        '}',
      ].join('\n'),
  },
};

const PATHS = [...WORDS, ...WORDS.flatMap((one) => WORDS.map((two) => `${one}/${two}`))];

/** The paths that a file names, and some others: as they are, with a slash, with a longer name or path, and with a query. */
export function urlsFor(text, seed) {
  const named = PATHS.filter((each) => new RegExp(`[ ^][/?]*${each}`).test(text.replaceAll('\\', '')));
  const [others] = fc.sample(fc.subarray(PATHS, { minLength: 6, maxLength: 6 }), { seed, numRuns: 1 });
  return [...new Set([...named, ...others])].flatMap((each) =>
    ['', '/', '?id=3', '/?q=1&id=4', '/x%20y', '/x/y/?q=1', 'er'].map((end) => `/${encodeURI(each)}${end}`),
  );
}
