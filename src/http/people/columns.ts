import type { User } from '../../domain/people/user.ts';
import type { Table } from '../../files/output/write-table.ts';

/** They are named as in a dealer file. Bank details are left out, because far fewer people may read those. */
export const dealerColumns: Table<User>['columns'] = {
  dealerCode: ({ dealerCode }) => dealerCode,
  dealerName: ({ displayName }) => displayName,
  email: ({ email }) => email,
  region: ({ region }) => region,
  state: ({ state }) => state,
  city: ({ city }) => city,
  phone: ({ phone }) => phone,
  gstin: ({ gstin }) => gstin,
  vendorCode: ({ vendorCode }) => vendorCode,
  gstRegistration: ({ gstRegistration }) => gstRegistration,
  status: ({ isActive }) => (isActive ? 'Active' : 'Inactive'),
};
