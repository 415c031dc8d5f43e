import type { Form } from '../form.js';
import { ABOVE, formChain, listPanels, pageQuery, withQuery } from './page-query.js';

interface Crumb {
  title: string;
  link: string;
}

/** The pages from the outermost down to this form's, each as it was when the person left it. */
export function breadcrumbs(form: Form): Crumb[] {
  const forms = formChain(form);
  return forms.map((each, depth) => {
    const { owner, title } = each;
    const query = pageQuery(owner.getRequest(), forms.slice(depth + 1).flatMap(listPanels));
    return { title, link: withQuery(ABOVE in owner ? owner.link() : each.link(), query) };
  });
}
