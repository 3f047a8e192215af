import * as ast from '@typescript/native/ast';

export function hasModifier(node: ast.Node, flag: ast.ModifierFlags): boolean {
  return (((node as Partial<ast.ModifiersBase>).modifierFlags ?? 0) & flag) !== 0;
}

export function decoratorsOf(node: ast.Node): ast.Decorator[] {
  return (node as Partial<ast.ModifiersBase>).modifiers?.filter(ast.isDecorator) ?? [];
}

/** Whether a member, or one of its parameters, has a decorator. */
export function isDecorated(node: ast.Node): boolean {
  const { parameters } = node as Partial<ast.FunctionLikeBase>;
  return decoratorsOf(node).length > 0 || (parameters?.some(isDecorated) ?? false);
}

export function isClass(node: ast.Node | undefined): node is ast.ClassLikeDeclaration {
  return node?.kind === ast.SyntaxKind.ClassDeclaration || node?.kind === ast.SyntaxKind.ClassExpression;
}

/** A declaration's name, unless it is computed, a pattern or `#private`. */
export function nameOf(node: ast.Node): string | undefined {
  const { name } = node as { name?: ast.Node };
  return name && (ast.isIdentifier(name) || ast.isStringLiteral(name) || ast.isNumericLiteral(name))
    ? name.text
    : undefined;
}

/** The line of a declaration's name, which is below its decorators. */
export function lineOf(node: ast.Node): number {
  const file = node.getSourceFile();
  const named = (node as { name?: ast.Node }).name ?? node;
  return file.getLineAndCharacterOfPosition(named.getStart(file)).line + 1;
}

export function docOf(node: ast.Node | undefined): string | undefined {
  const own = ast.getTextOfJSDocComment(node?.jsDoc?.at(-1)?.comment);
  const text =
    own ?? (node && ast.isParameterDeclaration(node) ? ast.getTextOfJSDocComment(tagOf(node)?.comment) : undefined);
  return text?.replaceAll('\r\n', '\n').trim() || undefined;
}

function tagOf(parameter: ast.ParameterDeclaration): ast.JSDocParameterTag | undefined {
  return parameter.parent.jsDoc && ast.getJSDocParameterTags(parameter)[0];
}

export function visibilityOf(node: ast.Node): 'private' | 'protected' | undefined {
  if (hasModifier(node, ast.ModifierFlags.Private)) return 'private';
  return hasModifier(node, ast.ModifierFlags.Protected) ? 'protected' : undefined;
}

/** The stored format leaves out what is false. */
export function flag(condition: unknown): true | undefined {
  return condition ? true : undefined;
}

/** Whether the node starts code that runs at some other time than the code around it. */
export function isDeferred(node: ast.Node): boolean {
  return ast.isFunctionLikeDeclaration(node) || isClass(node);
}

export function hasTopLevelAwait(file: ast.SourceFile): boolean {
  const awaits = (node: ast.Node): boolean | undefined => {
    if (ast.isAwaitExpression(node) || (ast.isForOfStatement(node) && node.awaitModifier)) return true;
    return isDeferred(node) ? undefined : node.forEachChild(awaits);
  };
  return file.text.includes('await') && awaits(file) === true;
}

/** The name under which a module exports one of its own top-level classes as a value. */
export function exportNameOf(declaration: ast.ClassLikeDeclaration): string | undefined {
  const { parent } = declaration;
  if (!ast.isSourceFile(parent)) return undefined;
  const name = nameOf(declaration);
  if (hasModifier(declaration, ast.ModifierFlags.Default)) return 'default';
  if (hasModifier(declaration, ast.ModifierFlags.Export)) return name;
  for (const statement of parent.statements) {
    if (ast.isExportAssignment(statement) && ast.isIdentifier(statement.expression)) {
      if (statement.expression.text === name) return 'default';
    } else if (ast.isExportDeclaration(statement) && !statement.moduleSpecifier && !statement.isTypeOnly) {
      const clause = statement.exportClause;
      const elements = clause && ast.isNamedExports(clause) ? clause.elements : [];
      const found = elements.find((item) => !item.isTypeOnly && (item.propertyName ?? item.name).text === name);
      if (found) return found.name.text;
    }
  }
  return undefined;
}

/** A name that an import declaration binds. */
export interface ImportBinding {
  readonly local: ast.Identifier;
  /** The export's name, or `*` for the whole module. */
  readonly imported: string;
  readonly specifier: string;
  readonly typeOnly: boolean;
}

export function importBindingsOf(file: ast.SourceFile): ImportBinding[] {
  return file.statements.filter(ast.isImportDeclaration).flatMap(({ importClause: clause, moduleSpecifier }) => {
    if (!clause || !ast.isStringLiteral(moduleSpecifier)) return [];
    const bind = (local: ast.Identifier, imported: string, typeOnly = false): ImportBinding => ({
      local,
      imported,
      specifier: moduleSpecifier.text,
      typeOnly: typeOnly || clause.phaseModifier === ast.SyntaxKind.TypeKeyword,
    });
    const bindings = clause.name ? [bind(clause.name, 'default')] : [];
    const named = clause.namedBindings;
    if (!named) return bindings;
    if (ast.isNamespaceImport(named)) return [...bindings, bind(named.name, '*')];
    return [
      ...bindings,
      ...named.elements.map((item) => bind(item.name, (item.propertyName ?? item.name).text, item.isTypeOnly)),
    ];
  });
}
