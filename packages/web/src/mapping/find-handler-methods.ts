import {
  type BeanInfo,
  type ClassModel,
  type ConfigurableBeanFactory,
  Environment,
  type MethodModel,
  VernalError,
} from '@vernal/core';
import { formatLocation, messageOf } from '@vernal/core/internal';
import { describeParameter } from '../arguments/describe-parameter.js';
import { combinePatterns, PathPattern } from '../path/path-pattern.js';
import type { HandlerMethod, RequestMappingInfo } from './handler-method.js';
import { RequestMapping, type RequestMappingOptions, ResponseBody, ResponseStatus } from './mapping-annotations.js';

export type ClassBean = BeanInfo & { readonly model: ClassModel };

/** The mapped methods of a factory's own beans. It creates no bean. A malformed mapping goes to `onFault`. */
export function findHandlerMethods(
  factory: ConfigurableBeanFactory,
  onFault?: (error: Error) => void,
): HandlerMethod[] {
  const resolve = (text: string): string =>
    text.includes('${') ? factory.getBean(Environment).resolveRequiredPlaceholders(text) : text;
  const handlers: HandlerMethod[] = [];
  for (const bean of classBeansOf(factory)) {
    for (const method of bean.model.annotatedMethods) {
      for (const own of method.annotations.all(RequestMapping)) {
        try {
          const onClass = bean.model.annotations.all(RequestMapping);
          for (const shared of onClass.length > 0 ? onClass : [{}]) {
            handlers.push(describeHandler(bean, method, combineMappings(shared, own, resolve)));
          }
        } catch (error) {
          const fault = mappingError(bean.model, method, messageOf(error), error);
          if (!onFault) throw fault;
          onFault(fault);
        }
      }
    }
  }
  return handlers;
}

export function classBeansOf(factory: ConfigurableBeanFactory): ClassBean[] {
  const beans = factory.getBeanDefinitionNames().map((name) => factory.describeBean(name));
  return beans.filter((bean): bean is ClassBean => bean.model !== undefined);
}

function describeHandler(bean: ClassBean, method: MethodModel, mapping: RequestMappingInfo): HandlerMethod {
  const { model } = bean;
  return {
    beanName: bean.name,
    model,
    method,
    mapping,
    parameters: method.parameters.map(describeParameter),
    responseBody: method.annotations.has(ResponseBody) || model.annotations.has(ResponseBody),
    status: (method.annotations.get(ResponseStatus) ?? model.annotations.get(ResponseStatus))?.status,
  };
}

/** `OwnerController.find()   src/owners.ts:12` */
export function placeOf(model: ClassModel, method: MethodModel): string {
  return `${model.name}.${method.name}()   ${formatLocation(method.location)}`.trimEnd();
}

export function mappingError(model: ClassModel, method: MethodModel, problem: string, cause?: unknown): VernalError {
  const options = cause === undefined ? undefined : { cause };
  return new VernalError('HANDLER_INVALID', `${problem}\n\n  ${placeOf(model, method)}`, options);
}

function combineMappings(
  shared: RequestMappingOptions,
  own: RequestMappingOptions,
  resolve: (text: string) => string,
): RequestMappingInfo {
  const paths = ({ path }: RequestMappingOptions): string[] => (listOf(path).length > 0 ? listOf(path) : ['']);
  const both = (key: keyof RequestMappingOptions): string[] => [
    ...new Set([...listOf(shared[key]), ...listOf(own[key])]),
  ];
  const combined = paths(shared).flatMap((outer) =>
    paths(own).map((inner) => combinePatterns(resolve(outer), resolve(inner)).replace(/^\/?/, '/')),
  );
  return {
    patterns: [...new Set(combined)].map((pattern) => new PathPattern(pattern)),
    methods: both('method'),
    params: both('params'),
    headers: both('headers'),
    consumes: listOf(own.consumes ?? shared.consumes),
    produces: listOf(own.produces ?? shared.produces),
  };
}

function listOf(value: string | readonly string[] | undefined): string[] {
  return typeof value === 'string' ? [value] : [...(value ?? [])];
}
