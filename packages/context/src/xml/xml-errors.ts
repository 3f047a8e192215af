import { type SourceLocation, VernalError } from '@vernal/core';
import { formatLocation } from '@vernal/core/internal';

/** A bean file is not well-formed XML, or has an element or attribute that its namespace does not allow. */
export class XmlBeanDefinitionStoreError extends VernalError {
  constructor(
    readonly location: SourceLocation,
    problem: string,
  ) {
    super('XML_INVALID', `${formatLocation(location)}: ${problem}`);
  }
}

/** The definitions in a bean file contradict each other, or name something that is not there. */
export class BeanDefinitionParsingError extends VernalError {
  constructor(
    readonly location: SourceLocation,
    problem: string,
    options?: { cause?: unknown },
  ) {
    super('XML_DEFINITION_INVALID', `${formatLocation(location)}: ${problem}`, options);
  }
}

/** A class that a bean file names cannot be found or imported. */
export class CannotLoadBeanClassError extends VernalError {
  constructor(
    readonly location: SourceLocation,
    readonly className: string,
    reason: string,
  ) {
    super('CANNOT_LOAD_BEAN_CLASS', `${formatLocation(location)}: Cannot load '${className}': ${reason}`);
  }
}

/** An abstract bean, which is only a template for others, was asked for. */
export class BeanIsAbstractError extends VernalError {
  constructor(
    readonly location: SourceLocation,
    readonly beanName: string,
  ) {
    super(
      'BEAN_IS_ABSTRACT',
      `${formatLocation(location)}: The bean '${beanName}' is abstract. Use a bean that has parent="${beanName}".`,
    );
  }
}
