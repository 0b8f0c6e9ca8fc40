// What an editor shows for the public API.
import t from 'tap';
import ts from 'typescript';
import { packagePath } from '../dist/sys/package.js';
import { compile } from './release/narrowing.js';
import { ENTRY_POINTS } from './release/surface.js';

const WITH_EXAMPLES = ['launchDisplay', 'openGpu', 'openApp', 'launch', 'exec', 'ensureTrusted'];

const program = compile(
  ENTRY_POINTS.map(({ declarations }) => declarations),
  new Map(),
);
const checker = program.getTypeChecker();
const exported = ENTRY_POINTS.flatMap(({ specifier, declarations }) =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(declarations))).map((one) => ({
    specifier,
    name: one.name,
    symbol: one.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(one) : one,
  })),
);

function isHandWritten({ declarations = [] }) {
  const file = declarations[0]?.getSourceFile().fileName;
  return file?.startsWith(packagePath('dist/')) && !file.includes('/generated/');
}

/** A symbol, its public members, and those of the classes that they hold, such as `display.keyboard`. */
function* withMembers(path, symbol, seen) {
  if (!symbol || seen.has(symbol) || !isHandWritten(symbol)) return;
  seen.add(symbol);
  yield { path, symbol };
  if (!(symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface))) return;
  for (const member of checker.getDeclaredTypeOfSymbol(symbol).getProperties()) {
    const modifiers = member.valueDeclaration ? ts.getCombinedModifierFlags(member.valueDeclaration) : 0;
    const hidden = modifiers & ts.ModifierFlags.NonPublicAccessibilityModifier;
    if (hidden || /^__[#@]/.test(member.escapedName)) continue;
    yield* withMembers(`${path}.${member.name}`, member, seen);
    const held = checker.getTypeOfSymbol(member).symbol;
    if (held?.flags & ts.SymbolFlags.Class) yield* withMembers(held.name, held, seen);
  }
}

t.test('every export and each of its members has TSDoc', async (t) => {
  const seen = new Set();
  const all = exported.flatMap(({ specifier, name, symbol }) =>
    [...withMembers(name, symbol, seen)].map((one) => ({ specifier, ...one })),
  );
  t.ok(all.length > 200, `${all.length} names`);
  const bare = all.filter(({ symbol }) => symbol.getDocumentationComment(checker).length === 0);
  t.same(
    bare.map(({ specifier, path }) => `${specifier}: ${path}`),
    [],
  );
});

t.test('each entry point has an @example that compiles by itself', async (t) => {
  const examples = new Map();
  for (const wanted of WITH_EXAMPLES) {
    const tags = exported.find(({ name }) => name === wanted).symbol.getJsDocTags(checker);
    const text = tags.flatMap(({ name, text }) => (name === 'example' ? ts.displayPartsToString(text) : []));
    const blocks = [...text.join('\n').matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) => code);
    t.match(blocks.join(), `${wanted}(`, wanted);
    blocks.forEach((code, index) => examples.set(packagePath(`test/example-${wanted}-${index}.ts`), code));
  }
  const compiled = compile([], examples);
  for (const path of examples.keys()) {
    const problems = ts.getPreEmitDiagnostics(compiled, compiled.getSourceFile(path));
    t.equal(ts.formatDiagnostics(problems, ts.createCompilerHost({})), '', path);
  }
});
