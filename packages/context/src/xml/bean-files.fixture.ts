import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const PREFIXES = ['context', 'util', 'task', 'aop', 'p', 'c'];

/** A whole file, whose content starts on line 2. */
export function beans(content: string, attributes = ''): string {
  const namespaces = PREFIXES.map((name) => `xmlns:${name}="http://www.springframework.org/schema/${name}"`).join(' ');
  return `<beans xmlns="http://www.springframework.org/schema/beans" ${namespaces} ${attributes}>\n${content}\n</beans>`;
}

/** A temporary folder of bean files, in which `model` is the fixture of that name. */
export class BeanFolder {
  readonly path = mkdtempSync(join(tmpdir(), 'vernal-xml-'));

  constructor() {
    const model = fileURLToPath(new URL('./model.fixture.ts', import.meta.url));
    this.write('model.mjs', `export * from ${JSON.stringify(model)};`);
  }

  write(name: string, content: string | Uint8Array): string {
    const path = join(this.path, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return path;
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true });
  }
}
