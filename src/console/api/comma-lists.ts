// A list filter takes its values with commas between them, so a value that holds a comma stands in double quotes.

/** Spells one value for a list filter. */
export const listEntry = (value: string): string =>
  value.includes(',') ? `"${value.replaceAll('"', '""')}"` : value;

/** Gives a list filter's text as people read it, without those quotes. */
export const listInWords = (list: string): string =>
  list.replace(/(?<=^|,)"((?:[^",]|"")*,(?:[^"]|"")*)"(?=,|$)/g, (_match, value: string) =>
    value.replaceAll('""', '"'),
  );

/** Spells each array of a query as one list. Text is taken to be spelt already, as it is in a page's address. */
export const withLists = (query: object): object =>
  Object.fromEntries(
    Object.entries(query).map(([name, value]: [string, unknown]) => [
      name,
      Array.isArray(value) ? value.map(String).map(listEntry).join(',') : value,
    ]),
  );
