import { z } from 'zod';

// What the API takes. A request that does not fit gets 400.

export const NewUser = z.object({ name: z.string().trim().min(1).max(60) }).meta({ id: 'NewUser' });
export type NewUser = z.infer<typeof NewUser>;

export const NewArticle = z
  .object({ title: z.string().trim().min(1).max(200), text: z.string().max(50_000) })
  .meta({ id: 'NewArticle' });
export type NewArticle = z.infer<typeof NewArticle>;

export const NewComment = z.object({ text: z.string().trim().min(1).max(2000) }).meta({ id: 'NewComment' });
export type NewComment = z.infer<typeof NewComment>;

// What it sends. A member that is not listed here is left out.

export const User = z.object({ id: z.int(), name: z.string() }).meta({ id: 'User' });

export const Session = z.object({ token: z.string(), user: User }).meta({ id: 'Session' });

export const Article = z
  .object({ id: z.int(), title: z.string(), text: z.string(), author: User })
  .meta({ id: 'Article' });

export const Comment = z.object({ id: z.int(), text: z.string(), author: User }).meta({ id: 'Comment' });
