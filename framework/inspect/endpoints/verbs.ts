/** A set of HTTP methods: those in `only`, or, where that is null, all but those in `except`. */
export interface Verbs {
  only: readonly string[] | null;
  except: readonly string[];
}

export const ANY: Verbs = { only: null, except: [] };

export const hasVerb = ({ only, except }: Verbs, method: string): boolean =>
  only?.includes(method) ?? !except.includes(method);

export const isEmpty = ({ only }: Verbs): boolean => only?.length === 0;

/** Null stands for every method, as it does on a route. */
export function narrowed(verbs: Verbs, methods: readonly string[] | null): Verbs {
  return methods === null ? verbs : { only: methods.filter((each) => hasVerb(verbs, each)), except: [] };
}

export function without({ only, except }: Verbs, methods: readonly string[] | null): Verbs {
  if (methods === null) return { only: [], except: [] };
  if (only === null) return { only, except: [...new Set([...except, ...methods])] };
  return { only: only.filter((each) => !methods.includes(each)), except };
}

/** `GET,POST`, `ANY` or `ANY-GET`. HEAD goes without saying beside GET. */
export function verbsText({ only, except }: Verbs): string {
  const spoken = (list: readonly string[]): string[] =>
    list.filter((each) => each !== 'HEAD' || !list.includes('GET'));
  return only === null ? ['ANY', ...spoken(except)].join('-') : spoken(only).join(',');
}
