import {
  type AdvisedObject,
  type AnnotationKey,
  type BeanFactoryPostProcessor,
  type ConfigurableBeanFactory,
  createAnnotation,
  type DisposableBean,
  Duration,
  type Environment,
  type EnvironmentAware,
  Import,
  type MethodInterceptor,
  type MethodModel,
  type SmartInitializingSingleton,
  type TypeDescription,
  type TypeKey,
} from '@vernal/core';
import { ADVISOR_ORDER, awaitedType, Codec } from '@vernal/core/internal';
import { AopConfigError, placeOf } from '../advice-error.js';
import { governingAnnotations, isAnnotated, weavableCheck } from '../promise-methods.js';
import {
  Cacheable,
  type CacheableOptions,
  CacheEvict,
  type CacheEvictOptions,
  CachePut,
  CACHING,
} from './annotations.js';
import { CacheInterceptor } from './cache-interceptor.js';
import { type Cache, CacheManager } from './cache-manager.js';
import { type CacheEnvironment, CacheOperation } from './cache-operation.js';
import { type CacheCounts, CacheStatistics } from './cache-statistics.js';
import { CoordinatedCache } from './coordinated-cache.js';
import { GuardedCache } from './guarded-cache.js';
import { InMemoryCacheManager } from './in-memory-cache-manager.js';

const KEYS = [Cacheable, CachePut, CacheEvict];

/** Enforces `@Cacheable`, `@CachePut` and `@CacheEvict`. */
export class CachingPostProcessor
  implements BeanFactoryPostProcessor, EnvironmentAware, SmartInitializingSingleton, DisposableBean
{
  readonly #codec = new Codec();
  /** By the name of the manager, which is undefined for the default, and then by the name of the cache. */
  readonly #caches = new Map<string | undefined, Map<string, CoordinatedCache>>();
  readonly #resultTypes = new Set<TypeDescription>();
  #factory!: ConfigurableBeanFactory;
  #environment: Environment | undefined;

  setEnvironment(environment: Environment): void {
    this.#environment = environment;
  }

  postProcessBeanFactory(factory: ConfigurableBeanFactory): void {
    this.#factory = factory;
    factory.claimCapability(CACHING);
    factory.addPlanCheck(weavableCheck(KEYS));
    factory.addAdvisor({
      order: ADVISOR_ORDER.cache,
      appliesTo: (object) => isAnnotated(object, KEYS),
      advise: (method, object) => this.#advise(method, object),
    });
    factory.registerSingleton('cacheStatistics', { snapshot: () => this.#snapshot() }, CacheStatistics);
    if (factory.getBeanNamesForType(CacheManager).length === 0 && !factory.containsBean('cacheManager'))
      factory.registerBeanDefinition('cacheManager', {
        factory: () => defaultManager(this.#environment),
        type: InMemoryCacheManager,
      });
  }

  /** Later, a manager that cannot be found would pass for a store that is down. */
  async afterSingletonsInstantiated(): Promise<void> {
    for (const name of this.#caches.keys()) await this.#manager(name);
  }

  destroy(): void {
    for (const caches of this.#caches.values()) for (const { store } of caches.values()) store.close();
  }

  #advise(method: MethodModel, object: AdvisedObject): MethodInterceptor | undefined {
    const annotations = governingAnnotations(method, object, KEYS);
    if (!annotations) return undefined;
    const factory = this.#factory;
    const environment: CacheEnvironment = {
      codec: this.#codec,
      cache: (name, manager) => this.#cache(name, manager),
      hasBean: (name) => factory.containsBean(name),
      getBean: (name) => factory.getBean(name),
    };
    const read = (key: AnnotationKey<CacheableOptions & CacheEvictOptions>): CacheOperation[] =>
      annotations.all(key).map((options) => {
        const place = `@${key.annotationName}() on ${placeOf(method, object.model)}`;
        return new CacheOperation(options, key !== Cacheable && !options.beforeInvocation, method, place, environment);
      });
    const operations = { cacheable: read(Cacheable), put: read(CachePut), evict: read(CacheEvict) };
    if (operations.cacheable.length + operations.put.length > 0) this.#resultTypes.add(awaitedType(method.returns));
    return new CacheInterceptor(operations, this.#codec, () => this.#learn(), `${object.model.name}.${method.name}`);
  }

  /** One method may read what another has put, so the classes of all are learnt. */
  async #learn(): Promise<void> {
    for (const type of this.#resultTypes) {
      await this.#codec.learn(type);
      this.#resultTypes.delete(type);
    }
  }

  #cache(name: string, managerName: string | undefined): CoordinatedCache {
    const caches = this.#caches.get(managerName) ?? new Map<string, CoordinatedCache>();
    this.#caches.set(managerName, caches);
    let cache = caches.get(name);
    if (!cache) {
      let found: Cache | undefined;
      const store = async (): Promise<Cache> => (found ??= (await this.#manager(managerName)).getCache(name));
      cache = new CoordinatedCache(new GuardedCache(name, store, this.#factory.logger.named('vernal.cache')));
      caches.set(name, cache);
    }
    return cache;
  }

  async #manager(name: string | undefined): Promise<CacheManager> {
    if (name === undefined) return this.#factory.getBeanAsync(CacheManager);
    const manager = await this.#factory.getBeanAsync<Partial<CacheManager>>(name);
    if (typeof manager.getCache === 'function') return manager as CacheManager;
    throw new AopConfigError(`The bean '${name}' is named as a cache manager, but is not a CacheManager.`);
  }

  #snapshot(): Map<string, CacheCounts> {
    const snapshot = new Map<string, CacheCounts>();
    for (const [manager, caches] of this.#caches)
      for (const [name, { store }] of caches) snapshot.set(manager ? `${manager}:${name}` : name, { ...store.counts });
    return snapshot;
  }
}

function defaultManager(environment: Environment | undefined): InMemoryCacheManager {
  return new InMemoryCacheManager({
    maximumSize: environment?.getProperty('vernal.cache.maximum-size', Number as unknown as TypeKey<number>),
    timeToLive: environment?.getProperty('vernal.cache.time-to-live', Duration as unknown as TypeKey<Duration>),
  });
}

/** On a registered class, makes the context enforce `@Cacheable`, `@CachePut` and `@CacheEvict`. */
export const EnableCaching = createAnnotation('EnableCaching', {
  targets: ['class'],
  value: () => true,
  implies: () => [Import(CachingPostProcessor)],
});
