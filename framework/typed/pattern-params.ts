/**
 * The params of a pattern. An optional variable may be null. Name the values of your own converters in `Converted`.
 *
 * @example
 * request.params<Params<'teams/$ID!/$Name'>>(); // { ID: string; Name: string | null }
 * request.params<Params<'$Post<post>!/$Page<int>', { post: Post }>>(); // { Post: Post; Page: number | null }
 */
export type Params<Pattern extends string, Converted = object> = string extends Pattern
  ? Record<string, unknown>
  : Pattern extends unknown
    ? Flat<Scan<Pattern, Converted & BuiltIn>>
    : never;

interface BuiltIn {
  int: number;
  date: Date;
  slug: string;
  uuid: string;
}

type Flat<Members> = { [Name in keyof Members]: Members[Name] };
type Nullable<Members> = { [Name in keyof Members]: Members[Name] | null };

type Letters<Text, Found = never> = Text extends `${infer First}${infer Rest}`
  ? Letters<Rest, Found | First>
  : Found;
type Lower = Letters<'abcdefghijklmnopqrstuvwxyz_'>;
type Digit = Letters<'0123456789'>;
type Word = Lower | Uppercase<Lower> | Digit;

/**
 * Reads a pattern from the left. `Done` is settled. `Open` holds variables with no `!`, which become required
 * if anything required follows. `Groups` has an item for each open `(`. `Fresh` is true at the start of a segment.
 */
type Scan<
  Text,
  Kinds,
  Done = unknown,
  Open = unknown,
  Groups extends unknown[] = [],
  Fresh = true,
> = Text extends `${infer First}${infer Rest}`
  ? First extends '$'
    ? Rest extends `@${string}`
      ? Done & Nullable<Open> & Record<`$${number}`, string | undefined>
      : Rest extends `*${string}`
        ? Done & Nullable<Open>
        : Variable<Rest, Kinds> extends [infer Member, infer IsMarked, infer After]
          ? Groups extends []
            ? [IsMarked, Fresh, After] extends [false, true, '' | `/${string}` | `(/${string}`]
              ? Scan<After, Kinds, Done, Open & Member, Groups, false>
              : Scan<After, Kinds, Done & Open & Member, unknown, Groups, false>
            : Scan<After, Kinds, Done & Nullable<Member>, Open, Groups, false>
          : never
    : First extends '/'
      ? Scan<Rest, Kinds, Done, Open, Groups, Groups extends [] ? true : Fresh>
      : First extends '('
        ? Scan<Rest, Kinds, Done, Open, [...Groups, 0], Fresh>
        : First extends ')'
          ? Scan<Rest, Kinds, Done, Open, Groups extends [0, ...infer Outer] ? Outer : [], Fresh>
          : Groups extends []
            ? Scan<
                Unescaped<First, Rest>,
                Kinds,
                Done & Open,
                unknown,
                Groups,
                First extends ' ' ? true : false
              >
            : Scan<Unescaped<First, Rest>, Kinds, Done, Open, Groups, Fresh>
  : Done & Nullable<Open>;

/** What is left after a character, and after the next one too if the first is a backslash. */
type Unescaped<First, Rest> = First extends '\\'
  ? Rest extends `${string}${infer After}`
    ? After
    : ''
  : Rest;

/** What follows a `$`, as `[{ Name: Value }, whether it has a "!", the rest]`. */
type Variable<Text, Kinds> =
  Name<Text> extends [infer Key extends string, infer AfterName]
    ? Mark<AfterName> extends [infer Early, infer AfterMark]
      ? (AfterMark extends `<${infer Inside}` ? Kind<Inside> : [null, AfterMark]) extends [
          infer Written,
          infer AfterKind,
        ]
        ? Mark<AfterKind> extends [infer Late, infer Rest]
          ? [Record<Key, Value<Written, Kinds>>, Early extends true ? true : Late, Rest]
          : never
        : never
      : never
    : never;

type Mark<Text> = Text extends `!${infer Rest}` ? [true, Rest] : [false, Text];

type Name<Text> = Text extends `{${infer Key}}${infer Rest}` ? [Key, Rest] : Leading<Text>;

type Leading<Text, Found extends string = ''> = Text extends `${infer First extends Word}${infer Rest}`
  ? Leading<Rest, `${Found}${First}`>
  : [Found, Text];

/** Up to the `>` that is not escaped, and in no group or character class of a regular expression. */
type Kind<
  Text,
  Found extends string = '',
  Groups extends unknown[] = [],
  InClass = false,
> = Text extends `${infer First}${infer Rest}`
  ? [First, Groups, InClass] extends ['>', [], false]
    ? [Found, Rest]
    : Kind<
        Unescaped<First, Rest>,
        `${Found}${First}`,
        [First, InClass] extends ['(', false]
          ? [...Groups, 0]
          : [First, InClass, Groups] extends [')', false, [0, ...infer Outer]]
            ? Outer
            : Groups,
        First extends '[' ? true : First extends ']' ? false : InClass
      >
  : [Found, ''];

/** A word names a converter. Anything else is a regular expression, and leaves the text as it is. */
type Value<Written, Kinds> = Written extends keyof Kinds
  ? Kinds[Written]
  : Written extends `${Digit}${string}` | null
    ? string
    : Leading<Written> extends [string, '']
      ? unknown
      : string;
