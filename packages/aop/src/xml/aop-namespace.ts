import { BeanFactoryPostProcessor, type NamespaceHandler, type XmlElement, type XmlReaderContext } from '@vernal/core';
import { AspectPostProcessor } from '../aspect/enable-aspects.js';
import { AopConfig, PROXY_ATTRIBUTES } from './aop-config.js';

const configs = new WeakMap<object, AopConfig>();

/** Reads `<aop:config>` and `<aop:aspectj-autoproxy>`. */
const handler: NamespaceHandler = {
  async parse(element: XmlElement, context: XmlReaderContext): Promise<void> {
    if (element.name === 'aspectj-autoproxy') {
      context.expect(element, PROXY_ATTRIBUTES);
      context.importClass(AspectPostProcessor);
    } else if (element.name === 'config') {
      await configOf(context).read(element, context);
    } else {
      throw context.error(
        element,
        `<aop:${element.name}> cannot stand here. Use <aop:config> or <aop:aspectj-autoproxy>`,
      );
    }
  },
};

/** One for each factory, since the id of a pointcut holds across files. */
function configOf(context: XmlReaderContext): AopConfig {
  const known = configs.get(context.factory);
  if (known) return known;
  const config = new AopConfig();
  configs.set(context.factory, config);
  context.register({ factory: () => config, type: AopConfig, provides: [BeanFactoryPostProcessor] });
  return config;
}

export default handler;
