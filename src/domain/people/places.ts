import { foldCase } from '../text.ts';

export interface State {
  name: string;
  /** The first two digits of a GSTIN registered there. */
  gstCode: string;
  /** Union territories without a legislature levy UTGST in place of SGST. */
  leviesUtgst: boolean;
}

const TABLE: [gstCode: string, name: string, ...otherSpellings: string[]][] = [
  ['01', 'Jammu and Kashmir', 'JK', 'J&K'],
  ['02', 'Himachal Pradesh', 'HP'],
  ['03', 'Punjab', 'PB'],
  ['04', 'Chandigarh', 'CH'],
  ['05', 'Uttarakhand', 'UK', 'UA', 'UT', 'Uttaranchal'],
  ['06', 'Haryana', 'HR'],
  ['07', 'Delhi', 'DL', 'New Delhi', 'NCT of Delhi'],
  ['08', 'Rajasthan', 'RJ'],
  ['09', 'Uttar Pradesh', 'UP'],
  ['10', 'Bihar', 'BR'],
  ['11', 'Sikkim', 'SK'],
  ['12', 'Arunachal Pradesh', 'AR'],
  ['13', 'Nagaland', 'NL'],
  ['14', 'Manipur', 'MN'],
  ['15', 'Mizoram', 'MZ'],
  ['16', 'Tripura', 'TR'],
  ['17', 'Meghalaya', 'ML'],
  ['18', 'Assam', 'AS'],
  ['19', 'West Bengal', 'WB'],
  ['20', 'Jharkhand', 'JH'],
  ['21', 'Odisha', 'OD', 'OR', 'Orissa'],
  ['22', 'Chhattisgarh', 'CG', 'CT', 'Chattisgarh'],
  ['23', 'Madhya Pradesh', 'MP'],
  ['24', 'Gujarat', 'GJ'],
  [
    '26',
    'Dadra and Nagar Haveli and Daman and Diu',
    'DH',
    'DN',
    'DD',
    'Dadra and Nagar Haveli',
    'Daman and Diu',
  ],
  ['27', 'Maharashtra', 'MH'],
  ['29', 'Karnataka', 'KA'],
  ['30', 'Goa', 'GA'],
  ['31', 'Lakshadweep', 'LD'],
  ['32', 'Kerala', 'KL'],
  ['33', 'Tamil Nadu', 'TN'],
  ['34', 'Puducherry', 'PY', 'Pondicherry'],
  ['35', 'Andaman and Nicobar Islands', 'AN', 'Andaman and Nicobar'],
  ['36', 'Telangana', 'TS', 'TG'],
  ['37', 'Andhra Pradesh', 'AP'],
  ['38', 'Ladakh', 'LA'],
];
const UTGST_CODES = ['04', '26', '31', '35', '38'];

const lettersOf = (text: string): string =>
  foldCase(text)
    .replaceAll('&', 'and')
    .replace(/[\s.-]/g, '');

const statesBySpelling = new Map<string, State>(
  TABLE.flatMap(([gstCode, name, ...otherSpellings]) => {
    const state = { name, gstCode, leviesUtgst: UTGST_CODES.includes(gstCode) };
    return [gstCode, name, ...otherSpellings].map((spelling) => [lettersOf(spelling), state] as const);
  }),
);

/** Finds an Indian state by its name, its usual two letters or its GST code. */
export const findState = (spelling: string): State | undefined => statesBySpelling.get(lettersOf(spelling));

/**
 * Gives one spelling for every letter case, so that places match on a plain index. A word without vowels,
 * like NCR, is taken for an abbreviation.
 */
export const regionName = (spelling: string): string =>
  foldCase(spelling).replace(/[\p{L}\p{M}]+/gu, (word) =>
    /^[^aeiouy]+$/.test(word) ? word.toUpperCase() : word.charAt(0).toUpperCase() + word.slice(1),
  );

export const stateName = (spelling: string): string => findState(spelling)?.name ?? regionName(spelling);
