import type { ApplicationContext, ConfigurableBeanFactory, MessageSource } from '@vernal/core';
import { NoSuchMessageError } from '../messages/message-errors.js';
import { adoptParent, ResourceBundleMessageSource } from '../messages/resource-bundle-message-source.js';

const BEAN_NAME = 'messageSource';

/** A context's messages: those of its bean `messageSource`, and then those of its parent. */
export function contextMessages(factory: ConfigurableBeanFactory, parent: MessageSource | undefined): MessageSource {
  let empty: MessageSource | undefined;
  return {
    getMessage(code, args, locale, defaultMessage) {
      const own = factory.containsBeanDefinition(BEAN_NAME) ? factory.getBean<MessageSource>(BEAN_NAME) : undefined;
      if (!own || !parent)
        return (own ?? parent ?? (empty ??= new ResourceBundleMessageSource())).getMessage(
          code,
          args,
          locale,
          defaultMessage,
        );
      try {
        return own.getMessage(code, args, locale);
      } catch (error) {
        if (error instanceof NoSuchMessageError) return parent.getMessage(code, args, locale, defaultMessage);
        throw error;
      }
    },
  };
}

/** Makes a child's own `messageSource` ask the parent too, for the beans that inject it and bypass the context. */
export function chainMessageSource(factory: ConfigurableBeanFactory, parent: ApplicationContext | undefined): void {
  if (!parent || !factory.containsBeanDefinition(BEAN_NAME)) return;
  factory.addBeanPostProcessor({
    postProcessBeforeInitialization(bean, name) {
      if (name === BEAN_NAME && bean instanceof ResourceBundleMessageSource && !isAncestors(bean, parent))
        adoptParent(bean, parent);
    },
  });
}

/** One source may serve a parent and its child, and must not end up asking itself. */
function isAncestors(source: MessageSource, context: ApplicationContext | undefined): boolean {
  if (!context?.containsBean(BEAN_NAME)) return false;
  return context.getBean(BEAN_NAME) === source || isAncestors(source, context.parent);
}
