import { readdirSync } from 'node:fs';
import t from 'tap';
import ts from 'typescript';
import { compile, narrowings } from './narrowing.js';
import { RELEASES } from './releases.js';
import { ENTRY_POINTS } from './surface.js';

const reportsOf = (release) => readdirSync(release.path('api'));
const declarationsOf = (release, report) => release.path(report.replace('.api.md', '.d.ts'));
const sample = (name) => `${import.meta.dirname}/${name}.d.ts`;

/** The release's own declarations, and its instances as they were with them. */
function textsOf(release) {
  const { path, read } = release;
  // Without an export statement, a declaration file exports even what it does not mark.
  const declarations = (report) => `${read(`api/${report}`).split(/^```.*$/m)[1]}export {};`;
  return [
    ...reportsOf(release).map((report) => [declarationsOf(release, report), declarations(report)]),
    [path('instances-then.ts'), read('instances.ts').replace(/'waygate\/(\w+)'/g, "'./$1.js'")],
  ];
}

/** Each is an old declaration, a new one, and what is wrong with the change. */
const CHANGES = [
  ['function f(): void', 'function g(): void', 'f > is gone'],
  ['function f(a?: 1): void', 'function f(a: 1): void', 'f > needs more arguments'],
  ['function f(a: 1): void', 'function f(): void', 'f > has fewer parameters'],
  ['function f(a: { x?: 1; y?: 1 }): void', 'function f(a: { x?: 1 }): void', 'f > argument 1 > y > is gone'],
  ['function f(a: { x?: 1 }): void', 'function f(a: { x?: 1; y: 1 }): void', 'y > is new and required'],
  ['function f(a: { x?: 1 }): void', 'function f(a: { x: 1 }): void', 'x > is now required'],
  ['function f(a: readonly 1[]): void', 'function f(a: 1[]): void', 'readonly 1[] became 1[]'],
  ['function f(): Promise<string>', 'function f(): Promise<string | null>', 'string became null'],
  ['function f(on: (e: { x: 1 }) => void): void', 'function f(on: (e: {}) => void): void', 'x > is gone'],
  ['class C { m(a: "x" | "y"): void }', 'class C { m(a: "x"): void }', 'C > m > argument 1 > "y"'],
  ['class C { x: 1 }', 'class C { get x(): 1 }', 'C > x > is now read-only'],
  ['class C { constructor(a?: 1) }', 'class C { constructor(a: 1) }', 'C > new > needs more arguments'],
  ['const code: "a" | "b"', 'const code: "a"', 'code > "b"'],
  [
    'enum E { A = 1, B = 2 }; export function f(e: E): void',
    'enum E { A = 1, B = 3 }; export function f(e: E): void',
    'f > argument 1 > E.B',
  ],
  ['const code: "a" | "b"', 'const code: "a" | "b" | "c"'],
  ['function f(a: { x?: 1 }): void', 'function f(a: { x?: 1 | 2; y?: 1 }, b?: 1): number'],
  ['class C { m(other: C): void }', 'class C { #private; m(other: C): void; n(): void }'],
  ['function f(a: string): 1', 'function f(a: number): 2; export function f(a: string): 1'],
];

const texts = new Map([
  ...RELEASES.flatMap(textsOf),
  ...CHANGES.flatMap(([old, now], index) => [
    [sample(`old-${index}`), `export ${old}`],
    [sample(`new-${index}`), `export ${now}`],
  ]),
]);
const program = compile(
  [...RELEASES.map(({ path }) => path('instances.ts')), ...ENTRY_POINTS.map((entry) => entry.declarations)],
  texts,
);

t.test('a narrowing is found, and an addition is not', async (t) => {
  for (const [index, [old, now, problem]] of CHANGES.entries()) {
    const found = narrowings(program, sample(`old-${index}`), sample(`new-${index}`)).join();
    t.match(found, problem ?? /^$/, `${old} -> ${now}`);
  }
});

for (const release of RELEASES) {
  for (const report of reportsOf(release)) {
    t.test(`nothing in ${report} of ${release.name} is gone or narrower`, async (t) => {
      const { specifier, declarations } = ENTRY_POINTS.find((entry) => entry.report === report);
      const surface = release.read('surface.txt');
      const isValue = (name) => surface.includes(`${specifier} exports ${name}\n`);
      t.same(narrowings(program, declarationsOf(release, report), declarations, isValue), []);
    });
  }

  t.test('nor is anything in the instances of its generic types', async (t) => {
    const paths = [release.path('instances-then.ts'), release.path('instances.ts')];
    const errors = paths.flatMap((path) => program.getSemanticDiagnostics(program.getSourceFile(path)));
    t.same(
      errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
      [],
    );
    t.same(narrowings(program, ...paths), []);
  });
}
