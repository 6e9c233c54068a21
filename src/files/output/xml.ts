import { fragment } from 'xmlbuilder2';
import type { Paise } from '../../domain/money.ts';

/** Gives the XML of an element, in which a key that starts with @ is an attribute. Text is escaped. */
export const xmlOf = (element: object): string =>
  `${fragment({ invalidCharReplacement: '' }).ele(element).end({ prettyPrint: true })}\n`;

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

export const decimalOf = (paise: Paise): string => (paise / 100).toFixed(2);
