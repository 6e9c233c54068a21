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

/** Common misspellings, and the Hindi names, by GST code. */
const LOOSE_SPELLINGS = Object.entries({
  '01': 'Jammu Kashmir, जम्मू और कश्मीर, जम्मू कश्मीर',
  '02': 'Himachal, हिमाचल प्रदेश',
  '03': 'पंजाब',
  '04': 'चंडीगढ़, चण्डीगढ़',
  '05': 'Uttrakhand, Uttarkhand, उत्तराखंड, उत्तराखण्ड',
  '06': 'Hariyana, हरियाणा',
  '07': 'Delhi NCT, दिल्ली, नई दिल्ली',
  '08': 'Rajastan, राजस्थान',
  '09': 'Utter Pradesh, उत्तर प्रदेश',
  10: 'बिहार',
  11: 'सिक्किम',
  12: 'Arunachal, अरुणाचल प्रदेश',
  13: 'नागालैंड',
  14: 'मणिपुर',
  15: 'मिज़ोरम, मिजोरम',
  16: 'त्रिपुरा',
  17: 'मेघालय',
  18: 'असम',
  19: 'W Bengal, पश्चिम बंगाल',
  20: 'Jharkand, झारखंड, झारखण्ड',
  21: 'Odissa, Orrisa, Orisa, ओडिशा',
  22: 'Chhatisgarh, Chatisgarh, छत्तीसगढ़',
  23: 'मध्य प्रदेश',
  24: 'Gujrat, गुजरात',
  27: 'Maharastra, महाराष्ट्र',
  29: 'Karnatka, Karanataka, कर्नाटक',
  30: 'गोवा',
  31: 'लक्षद्वीप',
  32: 'Kerela, Keralam, केरल',
  33: 'तमिलनाडु',
  34: 'Pondichery, पुडुचेरी',
  35: 'Andaman Nicobar',
  36: 'Telengana, Telagana, तेलंगाना',
  37: 'Andhra, Andra Pradesh, आंध्र प्रदेश',
  38: 'लद्दाख',
}).flatMap(([gstCode, spellings]) =>
  spellings.split(', ').map((spelling) => [lettersOf(spelling), gstCode] as const),
);

const looseCodes = new Map(LOOSE_SPELLINGS);

/** Finds a state as lists write it, such as `29-Karnataka`, `Goa (30)`, `7` or `IN-KA`. All its parts must agree. */
export function findWrittenState(written: string): State | undefined {
  const parts = written
    .replace(/^IN-/i, '')
    .split(/(\d+)(?:\.0+)?|[():,/]|\s-\s/)
    .filter((part?: string) => part && lettersOf(part) !== '');
  const states = parts.map((part) =>
    findState(looseCodes.get(lettersOf(part)) ?? part.replace(/^\d$/, '0$&')),
  );
  return findState(written) ?? (new Set(states).size === 1 ? states[0] : undefined);
}

/** Finds an Indian state by its name, its usual two letters or its GST code. */
export const findState = (spelling: string): State | undefined => statesBySpelling.get(lettersOf(spelling));

/**
 * Gives a place's name in one standard capitalisation, so that a case-sensitive index finds it however it was
 * typed. A word without vowels, like NCR, is taken for an abbreviation.
 */
export const regionName = (spelling: string): string =>
  foldCase(spelling).replace(/[\p{L}\p{M}]+/gu, (word) =>
    /^[^aeiouy]+$/.test(word) ? word.toUpperCase() : word.charAt(0).toUpperCase() + word.slice(1),
  );

export const stateName = (spelling: string): string => findState(spelling)?.name ?? regionName(spelling);

export const unknownStateWarning = (written: string): string | null =>
  findWrittenState(written)
    ? null
    : `"${written}" is not a known Indian state, and was kept as written. Without a GSTIN, this dealer cannot invoice.`;
