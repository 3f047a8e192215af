import * as ast from '@typescript/native/ast';
import {
  all,
  type API,
  type APIRequestGenerator,
  getSymbol,
  ObjectFlags,
  type Project,
  type Symbol,
  SymbolFlags,
  type Type,
  type TypeReference,
} from '@typescript/native/sync';
import { isDeclarationFile } from '../project/packages.js';
import { decoratorsOf } from './syntax.js';

type Asking<T = void> = APIRequestGenerator<T>;

/** A question to the checker whose answers are kept. It can be asked at once, or as part of a batch. */
class Query<K, V> {
  readonly #answers = new Map<K, V>();
  readonly #ask: (key: K) => V;
  readonly #gen: (key: K) => Asking<V>;

  constructor(ask: (key: K) => V, gen: (key: K) => Asking<V>) {
    this.#ask = ask;
    this.#gen = gen;
  }

  of(key: K): V {
    if (!this.#answers.has(key)) this.#answers.set(key, this.#ask(key));
    return this.#answers.get(key)!;
  }

  *batched(key: K): Asking<V> {
    if (!this.#answers.has(key)) this.#answers.set(key, yield* this.#gen(key));
    return this.#answers.get(key)!;
  }
}

// Looking further ahead would explore much that no description holds.
const PREFETCH_DEPTH = 5;
const FILES_IN_A_BATCH = 200;

/**
 * The checker is another process, and a description asks it dozens of small questions. Those that its client does not
 * remember go through here, and `prefetch` asks the likely ones for many files at once. It changes no result.
 */
export class Queries {
  readonly typeAt: Query<ast.Node, Type>;
  readonly typeOf: Query<Symbol, Type>;
  readonly resultOf: Query<ast.MethodDeclaration, Type>;
  readonly symbolOf: Query<ast.ClassLikeDeclaration, Symbol>;
  readonly declaredTypeOf: Query<Symbol, Type>;
  readonly argumentsOf: Query<TypeReference, readonly Type[]>;
  readonly isArray: Query<Type, boolean>;
  readonly textOf: Query<Type, string>;
  readonly aliased: Query<Symbol, Symbol>;
  readonly #api: API;
  readonly #project: Project;
  readonly #seen = new Set<Type>();

  constructor(api: API, project: Project) {
    const { checker } = project;
    this.#api = api;
    this.#project = project;
    this.typeAt = new Query(
      (node) => checker.getTypeAtLocation(node),
      (node) => checker.getTypeAtLocation.gen(node),
    );
    this.typeOf = new Query(
      (symbol) => checker.getTypeOfSymbol(symbol),
      (symbol) => checker.getTypeOfSymbol.gen(symbol),
    );
    this.symbolOf = new Query(
      (node) => checker.getSymbolOfDeclaration(node),
      (node) => checker.getSymbolOfDeclaration.gen(node),
    );
    this.declaredTypeOf = new Query(
      (symbol) => checker.getDeclaredTypeOfSymbol(symbol),
      (symbol) => checker.getDeclaredTypeOfSymbol.gen(symbol),
    );
    this.argumentsOf = new Query(
      (type) => checker.getTypeArguments(type),
      (type) => checker.getTypeArguments.gen(type),
    );
    this.isArray = new Query(
      (type) => checker.isArrayType(type),
      (type) => checker.isArrayType.gen(type),
    );
    this.textOf = new Query(
      (type) => checker.typeToString(type),
      (type) => checker.typeToString.gen(type),
    );
    this.aliased = new Query(
      (alias) => checker.getAliasedSymbol(alias),
      (alias) => checker.getAliasedSymbol.gen(alias),
    );
    this.resultOf = new Query(
      (method) => checker.getSignatureFromDeclaration(method).getReturnType(),
      function* (method) {
        if (method.type && !ast.isTypePredicateNode(method.type))
          return yield* checker.getTypeFromTypeNode.gen(method.type);
        return yield* (yield* checker.getSignatureFromDeclaration.gen(method)).getReturnType.gen();
      },
    );
  }

  prefetch(files: readonly string[]): void {
    for (let at = 0; at < files.length; at += FILES_IN_A_BATCH) {
      this.#api.batch(...files.slice(at, at + FILES_IN_A_BATCH).map((file) => this.#file(file)));
    }
  }

  *#file(path: string): Asking {
    const { program } = this.#project;
    const [file] = yield* all(program.getSourceFile.gen(path), program.getSourceFileMetadata.gen(path));
    yield* all(...(file?.statements.filter(ast.isClassDeclaration) ?? []).map((node) => this.#class(node)));
  }

  *#class(node: ast.ClassDeclaration): Asking {
    const asks: Asking<unknown>[] = decoratorsOf(node).map(({ expression }) => this.typeAt.batched(expression));
    for (const member of node.members) {
      if (ast.isPropertyDeclaration(member)) asks.push(this.#field(member));
      if (ast.isMethodDeclaration(member)) asks.push(this.#explore(this.resultOf.batched(member), 0));
      if (!ast.isMethodDeclaration(member) && !ast.isConstructorDeclaration(member)) continue;
      for (const parameter of member.parameters) {
        asks.push(this.#explore(this.typeAt.batched(parameter), 0));
        if (parameter.modifierFlags & ast.ModifierFlags.ParameterPropertyModifier) asks.push(this.#field(parameter));
      }
    }
    for (const { token, types } of node.heritageClauses ?? []) {
      if (token === ast.SyntaxKind.ImplementsKeyword)
        asks.push(...types.map((type) => this.#explore(this.typeAt.batched(type), 0)));
    }
    yield* all(this.symbolOf.batched(node), ...asks);
    const declared = this.declaredTypeOf.batched(this.symbolOf.of(node));
    yield* node.heritageClauses ? this.#explore(declared, PREFETCH_DEPTH) : declared;
  }

  *#field(node: ast.Node): Asking {
    const symbol = yield* getSymbol.gen(node);
    if (symbol) yield* this.#explore(this.typeOf.batched(symbol), 0);
  }

  *#explore(asking: Asking<Type>, depth: number): Asking {
    yield* this.#type(yield* asking, depth);
  }

  *#type(type: Type, depth: number): Asking {
    if (depth > PREFETCH_DEPTH || !(type.isObjectType() || type.isUnionType()) || this.#seen.has(type)) return;
    this.#seen.add(type);
    const parts = (types: readonly Type[]): Asking<unknown> => all(...types.map((part) => this.#type(part, depth + 1)));
    if (type.isUnionType()) return void (yield* parts(yield* type.getTypes.gen()));

    const [symbol] = yield* all(type.getSymbol.gen(), type.getAliasSymbol.gen());
    const asks: Asking<unknown>[] = [];
    if (type.isTypeReference() && (yield* (yield* type.getTarget.gen()).getLocalTypeParameters.gen()).length > 0) {
      asks.push(parts(yield* this.argumentsOf.batched(type)));
    }
    const isOwn = symbol?.declarations[0] && !isDeclarationFile(symbol.declarations[0].path);
    if (isOwn && type.isClassOrInterface()) asks.push(type.getBaseTypes.gen(), type.getProperties.gen());
    if (type.objectFlags & ObjectFlags.Anonymous) {
      asks.push(type.getCallSignatures.gen(), type.getConstructSignatures.gen(), this.textOf.batched(type));
    }
    if (type.isMappedType() || (isOwn && !(symbol.flags & SymbolFlags.Class))) asks.push(this.#members(type, depth));
    yield* all(...asks);
  }

  *#members(type: Type, depth: number): Asking {
    const members = yield* type.getProperties.gen();
    if (members.some(({ flags }) => flags & SymbolFlags.Method)) return;
    yield* all(
      type.getIndexInfos.gen(),
      ...members.map((member) => this.#explore(this.typeOf.batched(member), depth + 1)),
    );
  }
}
