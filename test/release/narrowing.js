// Finds where a new version of a TypeScript API would break a program that was written for the old one.
//
// The compiler's own assignability cannot tell: it overlooks a removed option and a method's narrowed parameter, and it
// takes two versions of a class for unrelated. So this walks both versions side by side, and tracks which way each
// value flows. What goes IN to the library may only widen, and what comes OUT may only gain members.
import ts from 'typescript';

const [IN, OUT] = ['in', 'out'];
const reverse = (flow) => (flow === IN ? OUT : IN);
/** How many arguments of a rest parameter are compared. */
const REST_ARGUMENTS = 4;

const has = ({ flags }, wanted) => (flags & wanted) !== 0;
const alternatives = (type) => (type.isUnion() ? type.types : [type]);
const isName = (type) => has(type, ts.TypeFlags.StringLiteral | ts.TypeFlags.TemplateLiteral);
const isEnumMember = (type) => has(type, ts.TypeFlags.EnumLiteral);
const isOptional = (symbol) => has(symbol, ts.SymbolFlags.Optional);
const hasRest = ({ declaration }) => Boolean(declaration) && ts.hasRestParameter(declaration);
/** A property that is keyed by a symbol ends with that symbol's id, which differs between the versions. */
const nameOf = (symbol) => String(symbol.escapedName).replace(/^__@(\w+)@\d+$/, '[$1]');

/** A type that depends on a type parameter has no members yet. Compare instances of it instead. */
function isGeneric(type) {
  if (type.isIntersection()) return type.types.some(isGeneric);
  return has(type, ts.TypeFlags.InstantiableNonPrimitive | ts.TypeFlags.Index);
}

function isWritable(symbol) {
  if (has(symbol, ts.SymbolFlags.Accessor)) return has(symbol, ts.SymbolFlags.SetAccessor);
  const { valueDeclaration } = symbol;
  if (!valueDeclaration || !has(symbol, ts.SymbolFlags.Property)) return false;
  return !(ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.Readonly);
}

/** The first problem that `find` reports for one of the items. */
function first(items, find) {
  for (const [index, item] of [...items].entries()) {
    const problem = find(item, index);
    if (problem) return problem;
  }
}

/** Nothing if one candidate has no problem, and otherwise the problem of the one that matched furthest. */
function closest(candidates, find) {
  const problems = [];
  for (const candidate of candidates) {
    const problem = find(candidate);
    if (!problem) return undefined;
    problems.push(problem);
  }
  return problems.sort((a, b) => b.split(' > ').length - a.split(' > ').length)[0] ?? 'is gone';
}

const within = (step, problem) => problem && `${step} > ${problem}`;

class Comparison {
  #results = new Map();
  /** The old types that the library makes. A program only passes these back, so they may gain required members. */
  #made = new Set();

  constructor(program) {
    this.program = program;
    this.checker = program.getTypeChecker();
  }

  /** Forgets the results, but not which types the library makes. */
  restart() {
    this.#results.clear();
  }

  types(old, now, flow) {
    if (old === now || isGeneric(old) || isGeneric(now)) return undefined;
    if (old.symbol && has(old.symbol, ts.SymbolFlags.Class) && now.symbol?.flags & ts.SymbolFlags.Class)
      flow = OUT;
    const key = `${old.id} ${now.id} ${flow}`;
    if (!this.#results.has(key)) {
      // A type that refers to itself counts as unchanged while it is being compared.
      this.#results.set(key, undefined);
      this.#results.set(key, this.#anyKind(old, now, flow));
    }
    return this.#results.get(key);
  }

  #anyKind(old, now, flow) {
    const { checker } = this;
    const [source, target] = flow === IN ? [old, now] : [now, old];
    if (has(target, ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Void)) return undefined;
    if (old.isUnion() || now.isUnion()) return this.#unions(old, now, flow);

    const changed = () => `${checker.typeToString(old)} became ${checker.typeToString(now)}`;
    // The compiler takes enums of different names for unrelated, and a report renames one whose name is taken.
    if (isEnumMember(old) && isEnumMember(now))
      return old.value === now.value && old.symbol.name === now.symbol.name ? undefined : changed();
    if (this.#isOwn(old) && this.#isOwn(now)) return this.#objects(old, now, flow);
    const isMutableArray = (type) => checker.isArrayType(type) && type.symbol.name === 'Array';
    const arrays = checker.isArrayType(old) && checker.isArrayType(now);
    if (arrays && isMutableArray(target) && !isMutableArray(source)) return changed();
    if (arrays || (old.target && old.target === now.target)) {
      const others = checker.getTypeArguments(now);
      return first(checker.getTypeArguments(old), (one, index) => this.types(one, others[index], flow));
    }
    if (checker.isTypeAssignableTo(source, target)) return undefined;
    // As when a promise gains members, or a class takes the place of an interface.
    const structured = this.#isOwn(source) && has(target, ts.TypeFlags.Object);
    return structured && !checker.isArrayLikeType(target) ? this.#objects(old, now, flow) : changed();
  }

  /** An object type that the API declares or builds, as opposed to a primitive or one such as `Promise`. */
  #isOwn(type) {
    if (type.isIntersection()) return true;
    if (!has(type, ts.TypeFlags.Object) || this.checker.isArrayLikeType(type)) return false;
    const file = type.symbol?.declarations?.[0]?.getSourceFile();
    return Boolean(type.objectFlags & ts.ObjectFlags.Mapped) || !file?.fileName.includes('/node_modules/');
  }

  /** A set of names that comes out, such as the error codes, may grow. */
  #unions(old, now, flow) {
    const [olds, nows] = [alternatives(old), alternatives(now)];
    const lost = first(flow === IN ? olds : olds.filter(isName), (one) => {
      const problem = closest(nows, (other) => this.types(one, other, isName(one) ? IN : flow));
      return problem && within(this.checker.typeToString(one), problem);
    });
    if (lost || flow === IN) return lost;
    const added = nows.filter((one) => !(isName(one) && olds.some(isName)));
    return first(added, (one) => closest(olds, (other) => this.types(other, one, flow)));
  }

  #objects(old, now, flow) {
    const { checker } = this;
    const identity = old.aliasSymbol ?? old.symbol ?? old;
    if (flow === OUT) this.#made.add(identity);
    // A program cannot write a shader value, or a callable schema such as `f32`. It hands back what the library made.
    const names = checker.getPropertiesOfType(old).map(nameOf);
    const opaque = names.includes('[schema]') || (names.length > 0 && old.getCallSignatures().length > 0);
    if (opaque && this.#made.has(identity)) flow = OUT;
    const added = new Map(checker.getPropertiesOfType(now).map((one) => [nameOf(one), one]));
    const changed = first(checker.getPropertiesOfType(old), (property) => {
      const [name, other] = [nameOf(property), added.get(nameOf(property))];
      added.delete(name);
      return within(name, other ? this.#properties(property, other, flow) : 'is gone');
    });
    if (changed) return changed;
    const required = [...added.values()].find((one) => !isOptional(one));
    if (required && !this.#made.has(identity)) return `${nameOf(required)} > is new and required`;

    const [index, otherIndex] = [
      old.getStringIndexType() ?? old.getNumberIndexType(),
      now.getStringIndexType() ?? now.getNumberIndexType(),
    ];
    return (
      (index && otherIndex && within('[key]', this.types(index, otherIndex, flow))) ||
      this.overloads(old.getCallSignatures(), now.getCallSignatures(), flow)
    );
  }

  #properties(old, now, flow) {
    if (flow === IN && isOptional(old) && !isOptional(now)) return 'is now required';
    if (flow === OUT && isWritable(old) && !isWritable(now) && now.valueDeclaration)
      return 'is now read-only';
    return this.types(this.checker.getTypeOfSymbol(old), this.checker.getTypeOfSymbol(now), flow);
  }

  overloads(olds, nows, flow) {
    return first(olds, (old) => closest(nows, (now) => this.#signatures(old, now, flow)));
  }

  #signatures(old, now, flow) {
    if (flow === OUT && now.minArgumentCount > old.minArgumentCount) return 'needs more arguments';
    if (now.parameters.length < old.parameters.length && !hasRest(now)) return 'has fewer parameters';
    const count = old.parameters.length + (hasRest(old) ? REST_ARGUMENTS - 1 : 0);
    return (
      first(Array(count), (_, index) => {
        const [one, other] = [old, now].map((signature) => signature.getTypeParameterAtPosition(index));
        return within(`argument ${index + 1}`, this.types(one, other, reverse(flow)));
      }) ?? within('result', this.types(old.getReturnType(), now.getReturnType(), flow))
    );
  }

  /** `constructible` says whether a class of that name could be called with `new`, or was only exported as a type. */
  exports(old, now, constructible) {
    const { checker } = this;
    if (!now) return 'is gone';
    [old, now] = [old, now].map((one) =>
      has(one, ts.SymbolFlags.Alias) ? checker.getAliasedSymbol(one) : one,
    );
    const values = () => [old, now].map((one) => checker.getTypeOfSymbol(one));
    if (!has(old, ts.SymbolFlags.Type)) return this.types(...values(), OUT);

    const declared = [old, now].map((one) => checker.getDeclaredTypeOfSymbol(one));
    // An interface has no direction of its own. The functions that use it check the one that matters.
    if (!has(old, ts.SymbolFlags.Class)) return closest([IN, OUT], (flow) => this.types(...declared, flow));
    const constructors = constructible ? values().map((one) => one.getConstructSignatures()) : [[], []];
    return this.types(...declared, OUT) ?? within('new', this.overloads(...constructors, OUT));
  }
}

/** A program with the project's settings. `texts` holds files that are not on disk, by their paths. */
export function compile(roots, texts) {
  const options = {
    strict: true,
    target: 'es2023',
    module: 'nodenext',
    lib: ['es2023', 'esnext.disposable'],
    types: ['node'],
  };
  const settings = ts.convertCompilerOptionsFromJson(options, '.').options;
  const host = ts.createCompilerHost(settings);
  host.fileExists = (path) => texts.has(path) || ts.sys.fileExists(path);
  host.readFile = (path) => texts.get(path) ?? ts.sys.readFile(path);
  return ts.createProgram([...roots, ...texts.keys()], settings, host);
}

/** One line for each export of the module `oldPath` that the module `newPath` has lost or narrowed. */
export function narrowings(program, oldPath, newPath, isValue = () => true) {
  const comparison = new Comparison(program);
  const { checker } = comparison;
  const exportsOf = (path) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)));
  const current = new Map(exportsOf(newPath).map((symbol) => [symbol.name, symbol]));
  const compare = () =>
    exportsOf(oldPath).flatMap(
      (old) => within(old.name, comparison.exports(old, current.get(old.name), isValue(old.name))) ?? [],
    );
  // The first pass only learns which types the library makes.
  compare();
  comparison.restart();
  return compare();
}
