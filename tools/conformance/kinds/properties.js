import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadPropertiesFile } from '@vernal/context';

export default (_cases, { scratch }) => ({
  async run({ input }) {
    const file = join(scratch, 'case.properties');
    writeFileSync(file, input.text);
    const source = await loadPropertiesFile(file);
    return Object.fromEntries([...source.keys()].map((key) => [key, source.getProperty(key)]));
  },
});
