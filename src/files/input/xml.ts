import { SaxesParser } from 'saxes';

export type Attributes = Partial<Record<string, string>>;

/** Tags come without their namespace prefix. `text` is what stood since the last tag. */
export interface XmlHandlers {
  open?: (tag: string, attributes: Attributes) => void;
  close?: (tag: string, text: string) => void;
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** The parser keeps all text between two tags in memory, so it is limited. No real workbook comes near this. */
const LONGEST_TEXT = 5_000_000;

/** Gives a function that takes a document piece by piece. */
export function xmlReader({ open, close }: XmlHandlers): (piece: string) => void {
  const parser = new SaxesParser({ position: false, xmlns: false });
  let text = '';
  let sinceTag = 0;
  const addText = (more: string): void => void (text += more);
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('opentag', ({ name, attributes }) => {
    text = '';
    sinceTag = 0;
    open?.(localName(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    close?.(localName(name), text);
    text = '';
  });
  return (piece) => {
    if ((sinceTag += piece.length) > LONGEST_TEXT) throw new Error('one of its cells is too long');
    parser.write(piece);
  };
}
