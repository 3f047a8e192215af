import { type ApplicationContext, Order, type Ordered, Priority, type Type, typeOf } from '@vernal/core';
import type { ApplicationArguments } from '../config/application-arguments.js';

/** A bean that is called once the application has started, with the arguments as they were given. */
export interface CommandLineRunner {
  run(args: string[]): unknown;
}

/** The token of {@link CommandLineRunner}. */
export const CommandLineRunner: Type<CommandLineRunner> = typeOf<CommandLineRunner>();

/** A bean that is called once the application has started, with the arguments parsed. */
export interface ApplicationRunner {
  run(args: ApplicationArguments): unknown;
}

/** The token of {@link ApplicationRunner}. */
export const ApplicationRunner: Type<ApplicationRunner> = typeOf<ApplicationRunner>();

/** The runners of both kinds in one order, by `Ordered`, `@Order` or `@Priority`, and then by registration. */
export async function findRunners(
  { beanFactory }: ApplicationContext,
  args: ApplicationArguments,
): Promise<{ name: string; run(): unknown }[]> {
  const parsed = beanFactory.getBeanNamesForType(ApplicationRunner);
  const names = new Set([...parsed, ...beanFactory.getBeanNamesForType(CommandLineRunner)]);
  if (names.size === 0) return [];
  const runners = [];
  for (const name of beanFactory.getBeanDefinitionNames().filter((each) => names.has(each))) {
    const bean = await beanFactory.getBeanAsync<{ run(args: unknown): unknown } & Partial<Ordered>>(name);
    const { annotations, model } = beanFactory.describeBean(name);
    const declared = annotations.get(Order) ?? model?.annotations.get(Order) ?? annotations.get(Priority);
    const order = bean.getOrder?.() ?? beanFactory.getBeanDefinition(name).order ?? declared ?? Number.MAX_SAFE_INTEGER;
    runners.push({ name, order, run: () => bean.run(parsed.includes(name) ? args : [...args.sourceArgs]) });
  }
  return runners.sort((a, b) => a.order - b.order);
}
