import * as ast from '@typescript/native/ast';
import { CheckFlags, type Project, type Signature, type Symbol, SymbolFlags, type Type } from '@typescript/native/sync';
import type * as stored from '@vernal/core/internal';
import { DATA, type Detail, IDENTITY, type Shape } from './drafts.js';
import type { Queries } from './queries.js';
import { docOf, flag, hasModifier, isClass, nameOf, visibilityOf } from './syntax.js';

/** What reads the types of members. */
interface Types {
  readonly queries: Queries;
  read(type: Type, detail: Detail): stored.TypeDescription;
  readOptional(type: Type, detail: Detail): { type: stored.TypeDescription; optional: boolean };
}

/** Members named by a symbol or by `#name` cannot be reached by text. */
function hasPlainName({ escapedName }: Symbol): boolean {
  return !/^__[@#]/.test(escapedName as string);
}

export function isMethod(symbol: Symbol): boolean {
  return (symbol.flags & SymbolFlags.Method) !== 0 && hasPlainName(symbol);
}

export function isDataMember(symbol: Symbol): boolean {
  return (symbol.flags & (SymbolFlags.Property | SymbolFlags.Accessor)) !== 0 && hasPlainName(symbol);
}

/** Describes fields and parameters. */
export class MemberReader {
  readonly #project: Project;
  readonly #types: Types;

  constructor(project: Project, types: Types) {
    this.#project = project;
    this.#types = types;
  }

  shape(type: Type): Shape {
    const members = type.getProperties().filter(hasPlainName);
    const types = members.map((symbol) => this.#types.queries.typeOf.of(symbol));
    const properties = members.flatMap((symbol, at): stored.FieldDescription[] => {
      const declaration = symbol.declarations[0]?.resolve(this.#project);
      // A class brings its methods along. Those of an interface are listed, so that nothing binds an object without them.
      if (declaration && ast.isMethodDeclaration(declaration) && isClass(declaration.parent)) return [];
      const field = this.field(
        symbol,
        types[at]!,
        declaration,
        declaration && visibilityOf(declaration) ? IDENTITY : DATA,
      );
      if (symbol.flags & SymbolFlags.Method) return [{ ...field, type: { kind: 'function' } }];
      // A mapped type keeps the declarations of its source, but not their initializers or accessors.
      if (!type.isMappedType()) return [field];
      const { name, optional, doc } = field;
      return [{ name, type: field.type, optional, readonly: flag(symbol.checkFlags & CheckFlags.Readonly), doc }];
    });
    const [info] = type.getIndexInfos();
    const index = info && { key: this.#types.read(info.keyType, DATA), value: this.#types.read(info.valueType, DATA) };
    return { properties, index };
  }

  field(symbol: Symbol, type: Type, declaration: ast.Node | undefined, detail: Detail): stored.FieldDescription {
    const read = this.#types.readOptional(type, detail);
    const has = (modifier: ast.ModifierFlags): boolean =>
      declaration !== undefined && hasModifier(declaration, modifier);
    const isGetterAlone = (symbol.flags & SymbolFlags.Accessor) === SymbolFlags.GetAccessor;
    const visibility = declaration && visibilityOf(declaration);
    const initializes =
      declaration && (ast.isPropertyDeclaration(declaration) || ast.isParameterDeclaration(declaration));
    return {
      name: symbol.name,
      type: read.type,
      optional: flag(read.optional || symbol.flags & SymbolFlags.Optional),
      hasDefault: flag(initializes && declaration.initializer),
      readonly: flag(isGetterAlone || has(ast.ModifierFlags.Readonly)),
      accessor: flag(symbol.flags & SymbolFlags.Accessor),
      parameter: flag(declaration && ast.isParameterDeclaration(declaration)),
      visibility,
      static: flag(has(ast.ModifierFlags.Static)),
      abstract: flag(has(ast.ModifierFlags.Abstract)),
      doc: visibility ? undefined : docOf(declaration),
    };
  }

  /** The parameters of a signature, with its type arguments applied. */
  parameters(signature: Signature, detail: Detail): stored.ParameterDescription[] {
    const symbols = signature.getParameters();
    const types = symbols.length > 0 ? this.#project.checker.getTypeOfSymbol(symbols) : [];
    return symbols.map((symbol, at) => {
      const declaration = symbol.valueDeclaration?.resolve(this.#project);
      const node = declaration && ast.isParameterDeclaration(declaration) ? declaration : undefined;
      return this.parameter(node ? (nameOf(node) ?? `arg${at}`) : symbol.name, types[at]!, node, detail);
    });
  }

  parameter(
    name: string,
    type: Type,
    node: ast.ParameterDeclaration | undefined,
    detail: Detail,
  ): stored.ParameterDescription {
    const read = this.#types.readOptional(type, detail);
    return {
      name,
      type: read.type,
      optional: flag(read.optional || node?.questionToken || node?.initializer),
      hasDefault: flag(node?.initializer),
      rest: flag(node?.dotDotDotToken),
    };
  }
}
