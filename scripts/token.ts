import { existingUser, signInLinkFor, tokenFor } from '../src/services/people/sign-in.ts';
import { withContext } from './with-context.ts';

export const printToken = (email: string, { link, days }: { link?: boolean; days?: number }): Promise<void> =>
  withContext(
    async (context) => {
      const user = await existingUser(context, email);
      console.log(link ? signInLinkFor(context, user) : tokenFor(context, user, days && days * 24));
    },
    { isQuiet: true },
  );
