import { Environment, type NamespaceHandler } from '@vernal/core';
import { WebScopesPostProcessor } from '../scope/web-scopes.js';
import { WebMvcPostProcessor } from './enable-web-mvc.js';
import { WebMvcConfigurer } from './web-mvc-configurer.js';

/** Reads `<mvc:annotation-driven/>`, `<mvc:resources>` and `<mvc:view-controller>`. Any of them turns dispatching on. */
const mvcNamespace: NamespaceHandler = {
  parse(element, context) {
    const attribute = (name: string): string => element.attributes.get(name) ?? '';
    // Called only by the configurer, when every source of properties has been added.
    const resolved = (name: string): string =>
      context.factory.getBean(Environment).resolveRequiredPlaceholders(attribute(name));
    const configure = (configurer: WebMvcConfigurer): void =>
      void context.register({ factory: () => configurer, type: WebMvcConfigurer, location: element.location });
    context.importClass(WebScopesPostProcessor);
    context.importClass(WebMvcPostProcessor);

    switch (element.name) {
      case 'annotation-driven':
        return context.expect(element, []);
      case 'view-controller':
        context.expect(element, ['path!', 'view-name!']);
        return configure({
          addViewControllers: (views) => views.addViewController(resolved('path'), resolved('view-name')),
        });
      case 'resources': {
        context.expect(element, ['mapping!', 'location!', 'cache-period']);
        if (!/^\d*$/.test(attribute('cache-period')))
          throw context.error(element, 'cache-period must be a number of seconds');
        // In Spring that is a folder of the web application. Here it would publish a folder of the machine.
        if (/(^|,)\s*\//.test(attribute('location')))
          throw context.error(
            element,
            'a location cannot start with /. Write a relative path, or file:/an/absolute/one',
          );
        return configure({
          addResourceHandlers: (files) =>
            files.addResourceHandler(resolved('mapping'), {
              locations: resolved('location')
                .trim()
                .split(/\s*,\s*/),
              maxAge: Number(attribute('cache-period')),
            }),
        });
      }
      default:
        throw context.error(element, 'the mvc namespace has only annotation-driven, resources and view-controller');
    }
  },
};

export default mvcNamespace;
