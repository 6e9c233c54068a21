// Reads the files for Tally.
import { expect } from 'chai';
import { convert } from 'xmlbuilder2';

export async function tallyMessages(client, path, kind) {
  const xml = (await client.whole('get', `${path}?format=tally`)).bytes.toString();
  const { TALLYMESSAGE = [] } = convert(xml, { format: 'object' }).ENVELOPE.BODY.IMPORTDATA.REQUESTDATA;
  return [TALLYMESSAGE].flat().flatMap((message) => message[kind] ?? []);
}

const paiseOf = ({ AMOUNT }) => Math.round(100 * AMOUNT);

/** Gives what these vouchers leave to pay, in paise, by ledger and bill. Nothing may be left on account. */
export function openBills(vouchers) {
  const open = {};
  for (const voucher of vouchers)
    for (const entry of voucher['ALLLEDGERENTRIES.LIST']) {
      if (entry.LEDGERNAME !== voucher.PARTYLEDGERNAME) continue;
      const bills = [entry['BILLALLOCATIONS.LIST'] ?? []].flat();
      expect(bills.reduce((total, bill) => total + paiseOf(bill), 0)).to.equal(paiseOf(entry));
      for (const bill of bills) {
        expect(bill.BILLTYPE).to.equal(voucher.VOUCHERTYPENAME === 'Purchase' ? 'New Ref' : 'Agst Ref');
        const key = `${entry.LEDGERNAME}: ${bill.NAME}`;
        open[key] = (open[key] ?? 0) + paiseOf(bill);
      }
    }
  return Object.fromEntries(Object.entries(open).filter(([, paise]) => paise !== 0));
}
