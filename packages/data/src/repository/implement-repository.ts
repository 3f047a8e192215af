import { type Class, type ClassModel, type FieldModel, type MethodModel, reflectClass } from '@vernal/core';
import {
  findSupertype,
  formatLocation,
  formatType,
  type Implementation,
  implementClass,
  messageOf,
  type MethodDescription,
  throwFaults,
} from '@vernal/core/internal';
import type { DataSource } from '@vernal/jdbc';
import { MappingError, placeOf } from '../entity/mapping-errors.js';
import { fetchPlan } from '../entity/property-path.js';
import { entityClassOf, primitiveOf, readEntity } from '../entity/read-entity.js';
import { declareQuery } from '../query/declared-query.js';
import { deriveQuery } from '../query/derived-query.js';
import { type QueryBody, readSignature } from '../query/signature.js';
import { EntityGraph, Modifying, Query } from './annotations.js';
import { CrudRepository } from './crud-repository.js';
import { connect, registerPlan, type RepositoryPlan, stateOf } from './repository-state.js';

/** A concrete class for a repository, and all that is wrong with it. With faults, the class is only good for wiring. */
export async function implementRepository(type: Class): Promise<{ implementation: Class; faults: Error[] }> {
  const model = reflectClass(type);
  const faults: Error[] = [];
  const plan = await readPlan(model).catch((error: Error) => void faults.push(error));
  const implementations: Implementation[] = [];
  const isDeclared = (member: FieldModel | MethodModel): boolean => member.abstract === true || isQuery(member);
  for (const member of plan ? [...model.methods, ...model.fields].filter(isDeclared) : []) {
    try {
      const description = describe(member);
      const run = await queryOf(description, member, plan!);
      const body = async function (this: object, ...args: unknown[]): Promise<unknown> {
        return run(stateOf(this).store, args);
      };
      implementations.push({ description, body });
    } catch (cause) {
      faults.push(new MappingError(`${placeOf(member)} cannot be implemented. ${messageOf(cause)}`, { cause }));
    }
  }
  const implementation = model.described ? implementClass(type, implementations) : type;
  if (plan) registerPlan(implementation, plan);
  return { implementation, faults };
}

/** Implements a repository and makes one, with no container. Further arguments go to its constructor. */
export async function createRepository<R extends object, A extends unknown[]>(
  type: abstract new (...args: A) => R,
  dataSource: DataSource,
  ...args: A
): Promise<R> {
  const { implementation, faults } = await implementRepository(type as unknown as Class);
  throwFaults(faults);
  const repository = Reflect.construct(implementation, args) as R;
  connect(repository, dataSource);
  return repository;
}

export function isQuery({ annotations }: FieldModel | MethodModel): boolean {
  return annotations.has(Query) || annotations.has(Modifying) || annotations.has(EntityGraph);
}

async function readPlan(model: ClassModel): Promise<RepositoryPlan> {
  if (!model.described) {
    throw new MappingError(
      `The repository ${model.name} needs Vernal's compile step, which keeps its entity and its abstract methods.`,
    );
  }
  const place = `The repository ${model.name} at ${formatLocation(model.location)}`;
  const [entityType, idType] = findSupertype(model.type, reflectClass(CrudRepository).type.id)?.args ?? [];
  if (!entityType || !idType) throw new MappingError(`${place} must extend CrudRepository<Entity, Id>.`);
  const entityClass = await entityClassOf(entityType);
  if (!entityClass)
    throw new MappingError(`${place} stores ${formatType(entityType)}, which is not an @Entity() class.`);
  const entity = await readEntity(entityClass);
  if (primitiveOf(idType) !== primitiveOf(entity.id.type))
    throw new MappingError(
      `${place} has ids of type ${formatType(idType)}, but ${entity.name}.${entity.id.property} is ${formatType(entity.id.type)}.`,
    );
  try {
    return { entity, graph: fetchPlan(entity, model.annotations.get(EntityGraph) ?? []) };
  } catch (cause) {
    throw new MappingError(`${place} has a wrong @EntityGraph(). ${messageOf(cause)}`, { cause });
  }
}

function describe(member: FieldModel | MethodModel): MethodDescription {
  const { name, line, visibility, doc } = member;
  if ('returns' in member)
    return { name, line, visibility, doc, parameters: member.parameters, returns: member.returns };
  const { type } = member;
  // A property that is not abstract would be set on each instance, and would hide the implementation.
  if (!member.abstract || type.kind !== 'function' || !type.returns)
    throw new MappingError(
      `Declare it abstract, with a function type, as in: abstract ${name}: (id: number) => Promise<…>.`,
    );
  return { name, line, visibility, doc, parameters: type.parameters ?? [], returns: type.returns };
}

async function queryOf(
  method: MethodDescription,
  { annotations }: FieldModel | MethodModel,
  plan: RepositoryPlan,
): Promise<QueryBody> {
  const { entity } = plan;
  const signature = readSignature(method);
  const query = annotations.get(Query);
  const graph = annotations.get(EntityGraph);
  const modifying = annotations.has(Modifying);
  if (query) return declareQuery({ ...query, modifying, graph }, signature, entity, plan.graph);
  if (modifying) throw new MappingError('It has @Modifying() but no @Query().');
  if (graph && signature.element.kind !== 'object-type')
    throw new MappingError('It returns no entities, so it has no relations to load.');
  return deriveQuery(method.name, signature, entity, graph ? fetchPlan(entity, graph) : plan.graph);
}
