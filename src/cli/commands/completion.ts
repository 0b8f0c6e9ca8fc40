/** `waygate completion`: a shell's completion script, made from the commands' own descriptions. */
import type { Command } from 'commander';

export const SHELLS = ['bash', 'zsh', 'fish'] as const;
export type Shell = (typeof SHELLS)[number];

/** Every command, with the words that lead to it. */
function* walk(command: Command, path: readonly string[] = []): Generator<[Command, readonly string[]]> {
  yield [command, path];
  for (const child of command.commands) yield* walk(child, [...path, child.name()]);
}

function wordsAfter({ commands, registeredArguments }: Command): string[] {
  return [
    ...commands.map((child) => child.name()),
    ...registeredArguments.flatMap(({ argChoices = [] }) => argChoices),
  ];
}

function bash(program: Command): string {
  const all = [...walk(program)];
  const cases = all.flatMap(([command, path]) => {
    const at = ['waygate', ...path].join(' ');
    const flags = [...command.options.map(({ long }) => long), '--help'];
    const wraps = command.registeredArguments[0]?.name() === 'command';
    return [
      ...command.options
        .filter(({ required }) => required)
        .map(({ long, argChoices = [] }) => `    '${at}:${long}') words='${argChoices.join(' ')}' ;;`),
      `    '${at}:'*) words='${wordsAfter(command).join(' ')}' flags='${flags.join(' ')}'${wraps ? ' kind=-c' : ''} ;;`,
    ];
  });
  return `_waygate() {
  local at=waygate current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD - 1]} word words= flags= kind=
  COMPREPLY=()
  for word in "\${COMP_WORDS[@]:1:$((COMP_CWORD - 1))}"; do
    case "$at $word" in
    *' --') [[ $previous == -- ]] && COMPREPLY=($(compgen -c -- "$current")); return ;;
    ${all
      .slice(1)
      .map(([, path]) => `'waygate ${path.join(' ')}'`)
      .join(' | ')}) at="$at $word" ;;
    esac
  done
  case "$at:$previous" in
${cases.join('\n')}
  esac
  [[ $current == -* ]] && words=$flags kind=
  COMPREPLY=($(compgen $kind -W "$words" -- "$current"))
}
complete -o default -F _waygate waygate
`;
}

function fish(program: Command): string {
  const quote = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
  const seen = (names: readonly string[]): string => `__fish_seen_subcommand_from ${names.join(' ')}`;
  const lines = [...walk(program)].flatMap(([command, path]) => {
    const deeper = wordsAfter(command);
    const here = [...path.map((name) => seen([name])), ...(deeper.length > 0 ? [`not ${seen(deeper)}`] : [])];
    const complete = `complete -c waygate -n ${quote(here.join('; and '))}`;
    const described = (name: string): string =>
      command.commands.find((child) => child.name() === name)?.description() ?? '';
    return [
      ...deeper.map((name) => `${complete} -f -a ${name} -d ${quote(described(name))}`),
      ...command.options.map(({ long, required, argChoices, description }) => {
        const value = argChoices ? ` -x -a ${quote(argChoices.join(' '))}` : required ? ' -r' : '';
        return `${complete} -l ${long!.slice(2)}${value} -d ${quote(description)}`;
      }),
    ];
  });
  return `${lines.join('\n')}\n`;
}

export function completionScript(program: Command, shell: Shell): string {
  if (shell === 'fish') return fish(program);
  return (shell === 'zsh' ? 'autoload -U +X bashcompinit && bashcompinit\n' : '') + bash(program);
}
