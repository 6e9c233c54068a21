// The fixed lists of values that documents store. Every layer may import them.
export * from './vocabulary/messages.ts';
export * from './vocabulary/money.ts';
export * from './vocabulary/people.ts';
export * from './vocabulary/requests.ts';
