/** `waygate policy check`: reads a config, and puts a command to the decision that the daemon makes. */
import { absoluteCommand, exactArguments } from '../../exec/arguments.js';
import { Catalog } from '../../guard/catalog.js';
import { accountOf, findIdentity, ownIdentity } from '../../policy/accounts.js';
import { loadConfig } from '../../policy/config.js';
import {
  type Approval,
  type CallerIdentity,
  decide,
  misfit,
  type Policy,
  spell,
} from '../../policy/decide.js';
import { systemPrograms } from '../../policy/files.js';
import type { LaunchSettings } from '../../policy/rules.js';
import { unwrap, WaygateError } from '../../sys/errors.js';
import { printable } from '../../sys/foreign-text.js';
import { print } from '../print.js';

export interface CheckOptions {
  readonly config: string;
  readonly caller?: string;
  readonly sandbox?: string;
  readonly strict?: boolean;
}

function printLine(line: string): void {
  print(`${printable(line)}\n`);
}

function callerOf({ caller, sandbox }: CheckOptions): CallerIdentity {
  const credentials = caller === undefined ? ownIdentity() : findIdentity(caller);
  if (!credentials) throw new WaygateError('cli.unknown-user', `--caller: there is no user ${caller}.`);
  const confined = sandbox !== undefined;
  return { credentials, sandbox: confined ? { appId: sandbox } : undefined, confined };
}

function describeConfinement({ confine }: LaunchSettings): string {
  if (!confine) return 'no: it can use all the files and the network of its user';
  const { read, write, network } = confine;
  const reads = ["the system's folders", ...read].join(', ');
  return `reads ${reads}; writes ${write.join(', ') || 'nothing'}; ${network ? 'has the' : 'no'} network`;
}

function describe({ rule, argv, user, missing }: Approval): void {
  const listed = (items: readonly unknown[]): string => items.join(', ') || 'none';
  printLine(`allowed by rule ${rule.number} (line ${rule.line})`);
  printLine(`  runs     ${JSON.stringify(argv.map(spell))}${missing ? `, which will fail: ${missing}` : ''}`);
  printLine(`  user     ${accountOf(user.uid)?.name ?? user.uid}`);
  printLine(`  grants   ${listed(rule.grants)}${rule.shareGrants ? ', shared with what it starts' : ''}`);
  printLine(`  env      ${['locale', 'terminal', ...rule.env].join(', ')}`);
  printLine(`  fds      ${listed(rule.fds)}`);
  printLine(`  cwd      ${rule.cwd}`);
  if (rule.output) printLine(`  output   ${rule.output}`);
  if (rule.passEnv) printLine(`  pass_env ${listed(rule.passEnv)}`);
  printLine(`  confine  ${describeConfinement(rule)}`);
  const { memoryMax, tasksMax, cpuQuota } = rule.bounds ?? {};
  const bounds = [
    memoryMax && `${memoryMax / 2 ** 20} MiB of memory`,
    tasksMax && `${tasksMax} tasks`,
    cpuQuota && `${cpuQuota}% of a CPU`,
  ];
  if (rule.bounds) printLine(`  bounds   ${listed(bounds.filter(Boolean))}`);
  const ends = [
    rule.timeout && `after ${rule.timeout / 1000} s`,
    rule.endWithCaller && 'when its caller leaves',
  ].filter(Boolean);
  if (ends.length > 0) printLine(`  ends     ${ends.join(', or ')}`);
  const kept = rule.remember ? `, and keeps a yes for ${rule.remember / 1000} s` : '';
  if (rule.confirm) printLine(`  confirm  asks with ${JSON.stringify(rule.confirm)}${kept}`);
}

/** Returns 0 if the command is allowed, or if there is none and the config is valid. */
export function check(command: readonly string[], options: CheckOptions): number {
  const { rules, services, bindings, outputs, guard, warnings } = unwrap(loadConfig(options.config));
  // It throws what the guard would.
  if (guard.globals.size + guard.protocols.length > 0) new Catalog(guard);
  const caller = callerOf(options);
  for (const warning of warnings) console.error(`warning: ${warning}`);
  if (options.strict && warnings.length > 0)
    throw new WaygateError('config.invalid', `${options.config} has warnings, and --strict allows none.`);
  if (command.length === 0) {
    printLine(
      `valid: ${rules.length} [[allow]], ${services.length} [[start]], ${outputs.length} [[output]]${bindings.length > 0 ? `, ${bindings.length} [[bind]]` : ''}`,
    );
    for (const table of [...rules, ...services, ...bindings])
      if (table.confine) printLine(`line ${table.line} is confined: it ${describeConfinement(table)}`);
    return 0;
  }

  const { uid } = ownIdentity();
  const policy: Policy = { rules, daemonUid: uid, programs: systemPrograms(uid) };
  const argv = absoluteCommand(exactArguments(command));
  const decision = decide(policy, caller, argv);
  const fitted = decision.ok ? decision.value.rule : decision.error.rule;
  for (const rule of rules) {
    const verdict = rule === fitted ? 'fits' : `does not fit: ${misfit(policy, rule, caller, argv)}`;
    printLine(`rule ${rule.number} (line ${rule.line}, ${rule.program}) ${verdict}`);
    if (rule === fitted) break;
  }
  if (decision.ok) describe(decision.value);
  else printLine(`denied: ${decision.error.reason}`);
  return decision.ok ? 0 : 1;
}
