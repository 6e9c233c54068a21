import { Readable } from 'node:stream';
import type { Day } from '../../domain/calendar/days.ts';
import { inPieces } from '../../platform/pieces.ts';
import { XML_DECLARATION, xmlOf } from '../output/xml.ts';

export const COST_CATEGORY = 'Primary Cost Category';

export const tallyDate = (day: Day): string => day.replaceAll('-', '');

export const yesOrNo = (isTrue: boolean): string => (isTrue ? 'Yes' : 'No');

/** Streams a file for Tally's import, with one message for each item. */
export function tallyFile<Item>(
  report: 'Vouchers' | 'All Masters',
  pages: AsyncIterable<Item[]> | Iterable<Item[]>,
  messageOf: (item: Item) => object,
): Readable {
  async function* parts(): AsyncGenerator<string> {
    yield `${XML_DECLARATION}<ENVELOPE>\n${xmlOf({ HEADER: { TALLYREQUEST: 'Import Data' } })}<BODY>\n<IMPORTDATA>\n`;
    yield `${xmlOf({ REQUESTDESC: { REPORTNAME: report } })}<REQUESTDATA>\n`;
    for await (const page of inPieces(pages))
      yield page.map((item) => xmlOf({ TALLYMESSAGE: messageOf(item) })).join('');
    yield '</REQUESTDATA>\n</IMPORTDATA>\n</BODY>\n</ENVELOPE>\n';
  }
  return Readable.from(parts(), { objectMode: false });
}
