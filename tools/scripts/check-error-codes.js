// Fails unless docs/errors.md lists exactly the error codes in the packages' source: each once, under a package that
// throws it, and with the exported class that all of its errors are instances of.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import ts from 'typescript';
import { packages, root } from '../packaging/workspace.js';

const PAGE = 'docs/errors.md';
const CODE = /^[A-Z][A-Z0-9]*(_[A-Z0-9]+)*$/;

const parse = (file) => ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true);

function sourcesOf({ directory }) {
  return readdirSync(join(directory, 'src'), { recursive: true })
    .filter((name) => name.endsWith('.ts') && !/\.test\.|fixture/.test(name))
    .map((name) => join(directory, 'src', name));
}

function publicNamesOf({ directory, manifest }) {
  return Object.entries(manifest.exports)
    .filter(([subpath, target]) => target.types && !subpath.endsWith('internal'))
    .map(([, { types }]) => join(directory, types.replace('dist/', 'src/').replace('.d.ts', '.ts')))
    .filter((file) => existsSync(file))
    .flatMap((file) => parse(file).statements.filter(ts.isExportDeclaration))
    .flatMap(({ exportClause }) => exportClause?.elements?.map(({ name }) => name.text) ?? []);
}

/** The error class whose code a literal is: as its first argument, or as a `code` option, default or field. */
function errorClassOf(literal) {
  const { parent } = literal;
  const isFirstArgument =
    parent.arguments?.[0] === literal &&
    (ts.isNewExpression(parent) || parent.expression.kind === ts.SyntaxKind.SuperKeyword);
  const isNamedCode = parent.initializer === literal && parent.name?.text === 'code';
  if (!isFirstArgument && !isNamedCode) return undefined;
  const owner = ts.findAncestor(parent, (node) => ts.isNewExpression(node) || ts.isClassDeclaration(node));
  const name = owner && (owner.expression ?? owner.name)?.text;
  return name?.endsWith('Error') ? name : undefined;
}

const superclasses = new Map();
const uses = new Map();
for (const workspace of packages()) {
  for (const file of sourcesOf(workspace)) {
    const visit = (node) => {
      if (ts.isClassDeclaration(node) && node.name?.text.endsWith('Error'))
        superclasses.set(node.name.text, node.heritageClauses?.[0].types[0].expression.text);
      const type = ts.isStringLiteralLike(node) && CODE.test(node.text) && errorClassOf(node);
      if (type) uses.set(node.text, [...(uses.get(node.text) ?? []), { type, file, name: workspace.manifest.name }]);
      ts.forEachChild(node, visit);
    };
    visit(parse(file));
  }
}

const exported = new Set(packages().flatMap(publicNamesOf));
const lineageOf = (type) => (type && type !== 'VernalError' ? [type, ...lineageOf(superclasses.get(type))] : []);

function sharedClassOf(places) {
  const lineages = places.map(({ type }) => lineageOf(type));
  return lineages[0].find((type) => exported.has(type) && lineages.every((lineage) => lineage.includes(type))) ?? '';
}

const problems = [];
const listed = new Set();
let section;
for (const [index, line] of readFileSync(join(root, PAGE), 'utf8').split(/\r?\n/).entries()) {
  section = /^## (.*)/.exec(line)?.[1] ?? section;
  if (!line.startsWith('| `')) continue;
  const [, code, type, cause] = line.split('|').map((cell) => cell.replaceAll('`', '').trim());
  const complain = (problem) => problems.push(`${PAGE}:${index + 1}: ${code} ${problem}.`);
  const places = uses.get(code);
  if (listed.has(code)) complain('is listed twice');
  else if (!places) complain('is thrown nowhere');
  else if (!places.some(({ name }) => name === section)) complain(`belongs under ${places[0].name}`);
  else if (type !== sharedClassOf(places))
    complain(`has ${sharedClassOf(places) || 'no exported class'} in the source`);
  else if (!cause) complain('has no cause');
  listed.add(code);
}
for (const [code, [{ file }]] of uses) {
  if (!listed.has(code)) problems.push(`${relative(root, file)}: ${code} is missing from ${PAGE}.`);
}

for (const problem of problems) console.log(problem);
console.log(`Checked ${uses.size} error codes.`);
process.exitCode = problems.length > 0 ? 1 : 0;
