import { ResourceBundleMessageSource } from '@vernal/context';
import { parseExpression, parseTemplate } from '@vernal/expression';
import { expandNamedParameters } from '@vernal/jdbc/internal';
import { PathPattern } from '@vernal/web/internal';
import { parsePointcut } from '../../packages/aop/src/pointcut/parse-pointcut.js';
import { readEntity } from '../../packages/data/src/entity/read-entity.js';
import { parseMethodName } from '../../packages/data/src/query/parse-method-name.js';
import { Owner } from '../../packages/data/src/repository/clinic.fixture.js';

/** A parser, and valid inputs to start from. */
export interface Target {
  readonly seeds: readonly string[];
  run(text: string): unknown;
}

const owner = await readEntity(Owner);
const messages = new ResourceBundleMessageSource();
const root = { name: 'Ada', age: 36, tags: ['a', 'b'], limits: { low: 1 }, none: null };

export const targets: Record<string, Target> = {
  expressions: {
    seeds: [
      "age >= 18 and name.toUpperCase() == 'ADA' ? tags[0] : none?.x ?: -1.5e3 % 2 ^ 3",
      "tags.?[#this != 'a'].![#this + 'x'].size() + {1, 2}[1] * {a: 0x1F}['a'] / 2L",
      '!(name matches \'A.*\') or limits.^[value gt 0] != null or @bean.check(#v, "it""s") or \'ab\' * 3',
    ],
    run: (text) => parseExpression(text).getValue({ root, variables: { v: 1 } }),
  },
  templates: {
    seeds: ["Hello, #{name}: #{ {a: '}'}['a'] } #{tags[1]}"],
    run: (text) => parseTemplate(text).getValue({ root }),
  },
  pointcuts: {
    seeds: [
      'execution(public * *Service+.find*(string, .., *)) && !within(a..Repo*) || bean(x*)',
      '(@annotation(Audited) and args(id, ..)) or not this(Store[]) && @within(Service) && target(A) && named()',
    ],
    run: (text) => parsePointcut({ text, place: 'here' }),
  },
  'path patterns': {
    seeds: ['/owners/{id:\\d{1,3}}/p?ts/*.{ext}/{*rest}', '/a/{x}-{y}*z/**'],
    run: (text) =>
      ['/owners/12/pets/a.png/b/c', `/a/${'b-'.repeat(200)}`].map((path) => new PathPattern(text).match(path)),
  },
  'named SQL': {
    seeds: [
      "select a::int, 'it''s :no', \"q:x\", `b`, $t$ :no $t$, E'\\'' /* :no /* */ */ from t where a in (:ids) and b = :o.b -- :no\n# x",
    ],
    run: (text) =>
      (['postgres', 'mysql', 'sqlite'] as const).map((dialect) =>
        expandNamedParameters(text, { ids: [1, 2], o: { b: 1 } }, dialect),
      ),
  },
  'derived queries': {
    seeds: [
      'findDistinctTop3ByPetsNameStartingWithIgnoreCaseAndCityIsNullOrActiveTrueOrderByCityDescLastNameAsc',
      'countByPets_Vet_NameNotInAndPetsBornBetweenAllIgnoreCase',
      'deleteByPetsOwnerPetsOwnerCityLike',
    ],
    run: (text) => parseMethodName(text, owner),
  },
  'message formats': {
    seeds: [
      "It''s '{'{0}'}' {1,number,#,##0.00%} {1,number,integer} {2,date,yyyy-MM-dd'T'HH} {2,time,short}",
      '{1,choice,0#none|1#one|1<{1,number,::currency/EUR} of {0}|∞#all}',
    ],
    run: (text) => messages.getMessage('absent', ['Ada', 1234.5, new Date(0)], 'de-CH', text),
  },
};
