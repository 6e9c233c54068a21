import { collection, integer, type WithId } from './fields.ts';

export const counterSchema = collection<WithId<{ count: number }>>('counters', { count: integer });
