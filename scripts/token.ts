import { issueForOperator } from '../src/services/access/tokens.ts';
import { withContext } from './with-context.ts';

export const printToken = (email: string, options: { link?: boolean; days?: number }): Promise<void> =>
  withContext(async (context) => console.log(await issueForOperator(context, email, options)), {
    isQuiet: true,
  });
