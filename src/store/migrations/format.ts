/** The format of the stored data. It equals the number of migrations, which a test checks. */
export const FORMAT_VERSION = 5;
