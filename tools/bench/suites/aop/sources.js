const AREAS = ['Billing', 'Shipping', 'Stock', 'Search', 'Account'];
const LAYERS = ['Repository', 'Service', 'Controller', 'Mapper'];

/** Each kind of advice and of designator, from one that selects a single bean to ones that look at every method. */
const ADVICE = [
  ['Around', 'execution(* *Service.find*(..))'],
  ['Around', '@annotation(Timed)'],
  ['Before', 'within(*Controller)'],
  ['Before', 'execution(* save(..)) && within(*Repository)'],
  ['After', 'bean(billing*)'],
  ['AfterReturning', 'execution(string describe())'],
  ['AfterThrowing', 'within(*Service) && args(number)'],
  ['Before', 'target(Stock2Controller)'],
  ['Around', 'execution(* Search*.remove(..))'],
  ['After', 'execution(void Shipping*Mapper.*(..))'],
];

const nameOf = (index) => `${AREAS[index % AREAS.length]}${index}${LAYERS[index % LAYERS.length]}`;
const importOf = (index) => `import { ${nameOf(index)} } from './bean-${index}.js';`;

function bean(index) {
  const dependencies = index < 3 ? [] : [0, 1, 2].map((offset) => Math.floor((index - 3) / 2) + offset);
  return `import { Service } from '@vernal/context';
import { Timed } from './timed.js';
${dependencies.map(importOf).join('\n')}

@Service()
export class ${nameOf(index)} {
  constructor(${dependencies.map((other) => `readonly bean${other}: ${nameOf(other)}`).join(', ')}) {}
  find(id: number): number { return id + ${index}; }
  ${index % 10 === 0 ? '@Timed() ' : ''}async save(name: string): Promise<string> { return name; }
  remove(id: number): void { void id; }
  describe(): string { return '${nameOf(index)}'; }
}`;
}

function aspect([kind, pointcut], index) {
  const method =
    kind === 'Around'
      ? 'run(call: aop.ProceedingJoinPoint): unknown { seen.add(INDEX); return call.proceed(); }'
      : 'run(): void { seen.add(INDEX); }';
  return `@aop.Aspect() @aop.EnableAspects() class Aspect${index} { @aop.${kind}('${pointcut}') ${method.replace('INDEX', index)} }`;
}

/** A program of `count` beans with four methods each, one to a file, and ten aspects over them. */
export function sources(count) {
  const all = Array.from({ length: count }, (_, index) => index);
  return {
    ...Object.fromEntries(all.map((index) => [`bean-${index}.ts`, bean(index)])),
    'timed.ts': "import { createAnnotation } from '@vernal/context';\nexport const Timed = createAnnotation('Timed');",
    'beans.ts': [
      'export const beans: unknown[] = [];',
      ...all.map((index) => `${importOf(index)}\nbeans.push(${nameOf(index)});`),
    ].join('\n'),
    'aspects.ts': [
      "import * as aop from '@vernal/aop';",
      'export const seen = new Set<number>();',
      ...ADVICE.map(aspect),
      `export const aspects = [${ADVICE.map((_, index) => `Aspect${index}`).join(', ')}];`,
    ].join('\n'),
  };
}
