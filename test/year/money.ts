// The model counts in paise, and the API in rupees.
export const rupees = (paise) => paise / 100 || 0;

export const inRupees = (amounts) =>
  Object.fromEntries(Object.entries(amounts).map(([name, paise]) => [name, rupees(paise)]));
