import { collection, integer } from './fields.ts';

export const counterSchema = collection('counters', { count: integer });
