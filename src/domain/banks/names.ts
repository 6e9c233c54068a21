// Indian payment systems carry plain ASCII, and many banks take only a part of that.
import type { Payment } from '../payments/payment.ts';

export interface TextRules {
  /** What is allowed besides the letters A to Z, digits and spaces. */
  punctuation: string;
  width?: number;
}

/** The rules of the plain CSV file and of pain.001, which allows 140 characters for a name or a note. */
export const ASCII_RULES: TextRules = { punctuation: '!"#$%&\'()*+,-./:;<=>?@[\\]^_`{|}~', width: 140 };

const asLatin = (text: string): string =>
  text
    .replace(/[’‘ʼ´]/g, "'")
    .replace(/[“”]/g, '"')
    .replace(/\p{Pd}/gu, '-')
    .normalize('NFKD')
    .replace(/[\u0300-\u036f\p{Cf}]/gu, '');

const STAND_INS: Partial<Record<string, string>> = { '&': ' and ', "'": '' };

/** Gives a text in the characters that a bank takes, cut to its width. */
export const bankText = (text: string, { punctuation, width }: TextRules): string =>
  asLatin(text)
    .replace(/[^a-z\d ]/gi, (sign) => (punctuation.includes(sign) ? sign : (STAND_INS[sign] ?? ' ')))
    .replace(/ +/g, ' ')
    .trim()
    .slice(0, width)
    .trim();

export type NamedPayment = Pick<Payment, 'paymentNumber' | 'account' | 'dealer'>;

/** A bank needs some name. If nothing is left of the account's, the dealer's name or code stands in. */
export const payeeNameOf = ({ account, dealer }: NamedPayment, rules: TextRules): string =>
  [account?.accountName ?? '', dealer.name, dealer.code]
    .map((name) => bankText(name, rules))
    .find((name) => /[a-z]/i.test(name)) ?? bankText(dealer.code, rules);

/** Warns if letters of a payee's name are lost. Accents and punctuation are not worth a warning. */
export function nameWarnings(payment: NamedPayment, rules: TextRules): string[] {
  const name = payment.account?.accountName ?? '';
  const written = payeeNameOf(payment, rules);
  const hasOtherScript = /(?![a-z\d])[\p{L}\p{N}]/iu.test(asLatin(name));
  if (!payment.account || (!hasOtherScript && written === bankText(name, { ...rules, width: undefined })))
    return [];
  const why = hasOtherScript ? 'takes only Latin letters' : 'cannot hold the whole name';
  return [
    `The bank file ${why}, so ${payment.paymentNumber} names its payee as "${written}". Check that the bank knows the account by that name.`,
  ];
}
