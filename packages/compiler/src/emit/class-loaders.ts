import { posix } from 'node:path';
import * as ast from '@typescript/native/ast';
import { getSymbol, type Project, type Symbol, SymbolFlags } from '@typescript/native/sync';
import type { Identities } from '../describe/identities.js';
import type { Queries } from '../describe/queries.js';
import { exportNameOf, hasModifier, type ImportBinding, importBindingsOf, isClass } from '../describe/syntax.js';
import { findUpwards } from '../project/packages.js';
import { printScalar } from './print-graph.js';

/** Works out how the code of one file reaches a class, without adding an import that runs when the file does. */
export class ClassLoaders {
  readonly #project: Project;
  readonly #identities: Identities;
  readonly #file: ast.SourceFile;
  readonly #imports = new Map<Symbol, ImportBinding | undefined>();
  #bindings: ImportBinding[] | undefined;
  readonly #aliased: Queries['aliased'];
  #valueNames: Set<string> | undefined;

  constructor(project: Project, identities: Identities, queries: Queries, file: ast.SourceFile) {
    this.#aliased = queries.aliased;
    this.#project = project;
    this.#identities = identities;
    this.#file = file;
  }

  /** The code of a `load` function that stands at `place`. */
  at(place: ast.Node, symbol: Symbol): string | undefined {
    const { id, name, origin, declaration, publicName } = this.#identities.of(symbol);
    if (id.startsWith('global#')) return id === `global#${name}` ? `()=>globalThis.${name}` : undefined;
    if (!isClass(declaration)) return undefined;

    const home = declaration.getSourceFile();
    if (home.fileName === this.#file.fileName) {
      if (hasModifier(declaration, ast.ModifierFlags.Ambient)) return undefined;
      const path = this.#pathInFile(place, declaration);
      if (path) return `()=>${path}`;
    }
    const binding = this.#importOf(symbol, declaration);
    if (binding && this.#isKept(binding) && this.#isVisible(place, binding.local.text, binding.local.parent)) {
      return `()=>${binding.local.text}`;
    }

    if (
      origin === 'source' &&
      this.#identities.packages.of(home.fileName) === this.#identities.packages.of(this.#file.fileName)
    ) {
      // The class's own file comes before a barrel, which may export only its type and would load much else.
      const exported = exportNameOf(declaration);
      if (exported) return importing(relativeSpecifier(this.#file.fileName, home.fileName), exported);
    } else if (publicName && this.#isInstalled(home.fileName)) {
      return importing(publicName.specifier, publicName.name);
    }
    if (binding) return importing(binding.specifier, binding.imported);
    if (origin !== 'source') return undefined;
    const message = `The class ${name} cannot be reached from ${posix.basename(this.#file.fileName)}. Export it from ${posix.basename(home.fileName)}.`;
    return `async()=>{throw new globalThis.Error(${printScalar(message)})}`;
  }

  /** The class's name, or its path through namespaces, as seen from a place in its own file. */
  #pathInFile(place: ast.Node, declaration: ast.Node): string | undefined {
    const named = ast.isClassExpression(declaration) ? declaration.parent : declaration;
    const { name } = named as { name?: ast.Node };
    if (!name || !ast.isIdentifier(name)) return undefined;
    if (this.#isVisible(place, name.text, named)) return name.text;
    if (!ast.isModuleBlock(named.parent) || !hasModifier(named, ast.ModifierFlags.Export)) return undefined;
    const namespace = this.#pathInFile(place, named.parent.parent);
    return namespace && `${namespace}.${name.text}`;
  }

  #isVisible(place: ast.Node, name: string, declaration: ast.Node): boolean {
    const isImport =
      !isClass(declaration) && !ast.isVariableDeclaration(declaration) && !ast.isModuleDeclaration(declaration);
    // Nothing can hide a top-level name from a top-level class, which is nearly every case.
    if (ast.isSourceFile(place.parent) && (isImport || ast.isSourceFile(declaration.parent))) return true;
    const found = this.#project.checker.resolveName(name, SymbolFlags.Value | SymbolFlags.Alias, place);
    return (
      found !== undefined &&
      (found === getSymbol(declaration) ||
        found.declarations.some((handle) => handle.resolve(this.#project) === declaration))
    );
  }

  #importOf(symbol: Symbol, declaration: ast.ClassLikeDeclaration): ImportBinding | undefined {
    if (this.#imports.has(symbol)) return this.#imports.get(symbol);
    this.#bindings ??= importBindingsOf(this.#file)
      .filter(({ imported }) => imported !== '*')
      .sort((a, b) => Number(a.typeOnly) - Number(b.typeOnly));
    const path = relativeSpecifier(this.#file.fileName, declaration.getSourceFile().fileName);
    const exported = exportNameOf(declaration);
    const leadsThere = ({ local }: ImportBinding): boolean => {
      const alias = getSymbol(local.parent);
      return alias !== undefined && this.#aliased.of(alias) === symbol;
    };
    // The checker is asked last, and first about the imports that have the class's name.
    const found =
      this.#bindings.find(({ specifier, imported }) => specifier === path && imported === exported) ??
      this.#bindings.filter(({ imported }) => imported === symbol.name).find(leadsThere) ??
      this.#bindings.find(leadsThere);
    this.#imports.set(symbol, found);
    return found;
  }

  /** Without `verbatimModuleSyntax`, TypeScript drops an import that is used only as a type. */
  #isKept({ typeOnly, local }: ImportBinding): boolean {
    if (typeOnly) return false;
    if (this.#project.program.getCompilerOptions().verbatimModuleSyntax) return true;
    return (this.#valueNames ??= valueNamesOf(this.#file)).has(local.text);
  }

  #isInstalled(declarationFile: string): boolean {
    const { name } = this.#identities.packages.of(declarationFile);
    return findUpwards(posix.dirname(this.#file.fileName), `node_modules/${name}`) !== undefined;
  }
}

function importing(specifier: string, name: string): string {
  const path = name.split('.').map((part) => `[${printScalar(part)}]`);
  const built = specifier.startsWith('.') ? specifier.replace(/\.([cm]?)tsx?$/, '.$1js') : specifier;
  return `async()=>(await import(${printScalar(built)}))${path.join('')}`;
}

function relativeSpecifier(from: string, to: string): string {
  const path = posix.relative(posix.dirname(from), to).replace(/\.([cm]?)tsx?$/, '.$1js');
  return path.startsWith('../') ? path : `./${path}`;
}

function valueNamesOf(file: ast.SourceFile): Set<string> {
  const names = new Set<string>();
  const visit = (node: ast.Node): void => {
    if (ast.isIdentifier(node)) {
      const isLabel =
        (node.parent as { name?: ast.Node }).name === node && !ast.isShorthandPropertyAssignment(node.parent);
      if (!isLabel) names.add(node.text);
    } else if (ast.isHeritageClause(node)) {
      if (node.token !== ast.SyntaxKind.ExtendsKeyword) return;
      for (const base of node.types) if (ast.isExpressionWithTypeArguments(base)) visit(base.expression);
    } else if (
      !ast.isTypeNode(node) &&
      !ast.isImportDeclaration(node) &&
      !ast.isExportDeclaration(node) &&
      !ast.isInterfaceDeclaration(node)
    ) {
      node.forEachChild(visit);
    }
  };
  visit(file);
  return names;
}
