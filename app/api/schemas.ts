import { z } from 'zod';
import { POSITIONS } from '../club/players.js';

// What the API takes. Each schema checks a request, types an action, and describes it in `baton openapi`.

const line = z.string().trim().min(1).max(60);
const about = z.string().max(500);
const goals = z.int().min(0).max(999);

const team = z.object({ name: line, league: line, about });
const player = z.object({ name: line, number: z.int().min(1).max(99), position: z.enum(POSITIONS), goals });

export const NewTeam = team.extend({ about: about.default('') });
export const TeamChanges = team.partial();

export const NewPlayer = player.extend({ goals: goals.default(0) });
export const PlayerChanges = player.partial();
export const PlayerFilter = z.object({ position: z.enum(POSITIONS).optional(), minGoals: goals.default(0) });

export type PlayerFilter = z.infer<typeof PlayerFilter>;
