/** Something that `verify` found. A warning is about data from before a rule, and is not a fault. */
export interface Finding {
  message: string;
  isWarning: boolean;
}

export const faultOf = (message: string): Finding => ({ message, isWarning: false });
