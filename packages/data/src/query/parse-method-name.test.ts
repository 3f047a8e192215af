import { expect, test } from '@jest/globals';
import { readEntity } from '../entity/read-entity.js';
import { Owner } from '../repository/clinic.fixture.js';
import { parseMethodName } from './parse-method-name.js';

test('a name past the limit is refused before it is read', async () => {
  const entity = await readEntity(Owner);
  expect(() => parseMethodName(`countByPets_Vet${'_Namt'.repeat(10_000)}`, entity)).toThrow('longer than 500');
});
