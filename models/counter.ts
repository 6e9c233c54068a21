import { collection, whole } from './fields.ts';

export const counterSchema = collection('counters', { count: whole });
