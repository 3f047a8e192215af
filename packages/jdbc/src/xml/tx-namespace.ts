import type { NamespaceHandler, XmlElement, XmlReaderContext } from '@vernal/core';
import { messageOf, parseBoolean, splitList } from '@vernal/core/internal';
import type { Isolation } from '../datasource/data-source.js';
import { settingsOf, TransactionPostProcessor } from '../declarative/transaction-post-processor.js';
import type {
  PlatformTransactionManager,
  Propagation,
  TransactionDefinition,
} from '../transaction/transaction-manager.js';
import { rulesOf } from '../transaction/transaction-rules.js';
import { type MethodRule, TransactionAdvice } from './transaction-advice.js';

/** Reads `<tx:annotation-driven>` and `<tx:advice>`. */
const handler: NamespaceHandler = {
  parse(element: XmlElement, context: XmlReaderContext): void {
    if (element.name === 'annotation-driven') annotationDriven(element, context);
    else if (element.name === 'advice') advice(element, context);
    else
      throw context.error(element, `<tx:${element.name}> cannot stand here. Use <tx:annotation-driven> or <tx:advice>`);
  },
};

function annotationDriven(element: XmlElement, context: XmlReaderContext): void {
  // Weaving the instance does what either mode, and either kind of proxy, is chosen for.
  context.expect(element, ['transaction-manager', 'order', 'mode', 'proxy-target-class']);
  const order = element.attributes.get('order');
  if (order !== undefined && !/^-?\d+$/.test(order))
    throw context.error(element, `The order must be a whole number, not "${order}"`);
  const settings = settingsOf(context.factory);
  settings.manager ??= element.attributes.get('transaction-manager');
  settings.order ??= order === undefined ? undefined : Number(order);
  context.importClass(TransactionPostProcessor);
}

function advice(element: XmlElement, context: XmlReaderContext): void {
  context.expect(element, ['id!', 'transaction-manager'], ['attributes']);
  const rules = element.children.flatMap((attributes) => {
    context.expect(attributes, [], ['method']);
    return attributes.children.map((method) => methodRule(method, context));
  });
  if (rules.length === 0) {
    throw context.error(
      element,
      '<tx:advice> names no method. Add <tx:attributes><tx:method name="*"/></tx:attributes>',
    );
  }
  const { location, attributes } = element;
  context.register(
    {
      factory: (manager: PlatformTransactionManager) => new TransactionAdvice(manager, rules),
      type: TransactionAdvice,
      constructorArguments: [
        { kind: 'ref', name: attributes.get('transaction-manager') ?? 'transactionManager', location },
      ],
      location,
    },
    attributes.get('id'),
  );
}

function methodRule(element: XmlElement, context: XmlReaderContext): MethodRule {
  context.expect(element, [
    'name!',
    'propagation',
    'isolation',
    'timeout',
    'read-only',
    'rollback-for',
    'no-rollback-for',
  ]);
  const { attributes } = element;
  const pattern = attributes.get('name')!;
  const readOnly = parseBoolean(attributes.get('read-only') ?? 'false');
  if (readOnly === undefined) throw context.error(element, 'read-only must be true or false');
  // A class may be written as in `class="errors.OutOfStock"`, and is matched by its name.
  const classes = (name: string): string[] =>
    splitList(attributes.get(name) ?? '').map((item) => item.split(/[.#]/).at(-1)!);
  const timeout = attributes.get('timeout');
  const definition: TransactionDefinition = {
    name: `<tx:method name="${pattern}">`,
    propagation: attributes.get('propagation') as Propagation | undefined,
    isolation: attributes.get('isolation') as Isolation | undefined,
    timeout: timeout === '-1' ? undefined : timeout,
    readOnly,
    rollbackFor: classes('rollback-for'),
    noRollbackFor: classes('no-rollback-for'),
  };
  try {
    rulesOf(definition);
  } catch (error) {
    throw context.error(element, messageOf(error).replace(/\.$/, ''));
  }
  return { pattern, definition };
}

export default handler;
