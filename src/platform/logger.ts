import { destination, pino, type Logger } from 'pino';

export type { Logger };

/** Services log to stdout. Scripts log to stderr, because their stdout is their result. */
export const createLogger = (level: string, stream: 'stdout' | 'stderr'): Logger =>
  pino({ level }, destination({ dest: stream === 'stdout' ? 1 : 2, sync: false }));
