/** Matches a tree against a template in the form of Playwright's aria snapshots, of which `tree` prints one. */
import { invalid } from '../checks.js';
import type { TreeNode } from './describe.js';
import { WIDGET_STATES } from './query.js';
import { ARIA_ROLES } from './roles.js';
import { normalized } from './widget.js';

export interface Template {
  readonly role?: string;
  readonly name?: string | RegExp;
  readonly text?: string | RegExp;
  readonly states: Map<string, boolean>;
  readonly children: Template[];
  /** By default the tree may have more children than the template. */
  exact?: 'equal' | 'deep-equal';
}

const TEXT = String.raw`"(?:[^"\\]|\\.)*"|/(?:[^/\\]|\\.)+/`;
const LINE = new RegExp(String.raw`^([\w/]+)(?: +(${TEXT}))?((?: *\[[^\]]*\])*) *(?:: *(.*))?$`);

function patternOf(text: string | undefined): string | RegExp | undefined {
  if (!text) return undefined;
  if (/^\/.+\/$/.test(text)) return new RegExp(text.slice(1, -1));
  const plain = normalized(text.startsWith('"') ? (JSON.parse(text) as string) : text);
  // `tree` cuts a long text short.
  return plain.length > 100 && plain.endsWith('…')
    ? new RegExp(`^${plain.slice(0, -1).replace(/\W/g, '\\$&')}`)
    : plain;
}

export function parseTemplate(text: string): Template {
  const open: [indent: number, Template][] = [[-1, { states: new Map(), children: [] }]];
  for (const line of text.split('\n').filter((line) => !/^\s*(#|$)/.test(line))) {
    const refuse = (why: string): Error => invalid(`The snapshot's line "${line.trim()}" ${why}.`);
    const item = /^(\s*)- +(.*?)\s*$/.exec(line);
    const unquoted = item?.[2]!.replace(/^'((?:[^']|'')*)'/, (_all, key: string) =>
      key.replaceAll("''", "'"),
    );
    const [, role, name, marks = '', value] = LINE.exec(unquoted ?? '') ?? [];
    if (!item || !role) throw refuse('must look like: - role "name" [state]: text');
    while (open.at(-1)![0] >= item[1]!.length) open.pop();
    const parent = open.at(-1)![1];
    if (role === '/children' && ['contain', 'equal', 'deep-equal'].includes(value!)) {
      parent.exact = value === 'contain' ? undefined : (value as Template['exact']);
      continue;
    }
    if (!ARIA_ROLES.some((known) => known === role)) throw refuse('has no role that is known');
    const states = new Map<string, boolean>();
    for (const [, state = '', wanted = 'true'] of marks.matchAll(/\[([^=\]]*)(?:=([^\]]*))?\]/g)) {
      if (!Object.hasOwn(WIDGET_STATES, state) && state !== 'ref')
        throw refuse(`has [${state}], which is not among the states`);
      if (state !== 'ref') states.set(state, wanted === 'true');
    }
    try {
      const node = { role, name: patternOf(name), text: patternOf(value), states, children: [] };
      parent.children.push(node);
      open.push([item[1]!.length, node]);
    } catch {
      throw refuse('has a quoted text or a regular expression that cannot be read');
    }
  }
  if (open[0]![1].children.length === 0) throw invalid('The snapshot is empty.');
  return open[0]![1];
}

function fits(text: string, pattern: string | RegExp | undefined): boolean {
  return pattern instanceof RegExp ? pattern.test(text) : normalized(text) === (pattern ?? normalized(text));
}

function matches(node: TreeNode, template: Template, deep: boolean): boolean {
  const texts = node.children.flatMap(({ role, name }) => (role === 'text' ? name : []));
  return (
    node.role === template.role &&
    fits(node.name, template.name) &&
    [node.value, node.name, texts.join(' ')].some((text) => fits(text, template.text)) &&
    [...template.states].every(
      ([state, wanted]) => WIDGET_STATES[state as keyof typeof WIDGET_STATES](node.widget) === wanted,
    ) &&
    holds(node.children, template, deep)
  );
}

/** Whether the template's children are among `nodes`, in their order. */
function holds(nodes: readonly TreeNode[], { children, exact }: Template, deep: boolean): boolean {
  deep ||= exact === 'deep-equal';
  if ((deep || exact) && nodes.length !== children.length) return false;
  let found = 0;
  for (const node of nodes) if (found < children.length && matches(node, children[found]!, deep)) found++;
  return found === children.length;
}

/** The template may begin at any depth. */
export function containsTemplate(nodes: readonly TreeNode[], template: Template): boolean {
  return holds(nodes, template, false) || nodes.some(({ children }) => containsTemplate(children, template));
}
