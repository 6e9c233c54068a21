import { expect } from 'chai';

/** Compares flat rows in any order, by the model's fields. A failure names only the rows that differ. */
export function expectSameRows(what, shown, modelled) {
  const fields = modelled.length > 0 ? Object.keys(modelled[0]) : undefined;
  const onlyInService = shown.map((row) => JSON.stringify(row, fields));
  const onlyInModel = [];
  for (const row of modelled) {
    const text = JSON.stringify(row, fields);
    const index = onlyInService.indexOf(text);
    if (index < 0) onlyInModel.push(text);
    else onlyInService.splice(index, 1);
  }
  const listed = (rows) =>
    rows
      .slice(0, 8)
      .map((row) => `\n  ${row}`)
      .join('');
  if (onlyInService.length + onlyInModel.length > 0)
    expect.fail(
      `${what}\nOnly in the service:${listed(onlyInService)}\nOnly in the model:${listed(onlyInModel)}`,
    );
}
