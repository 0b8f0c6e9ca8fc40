/** Words the question that `confirm` puts to the user. The caller chooses parts of it, and must not be able to disguise them. */
import { isUtf8 } from 'node:buffer';
import { accountOf } from '../policy/accounts.js';
import type { Approval } from '../policy/decide.js';
import { nameOf } from '../sys/proc.js';
import type { Access } from '../wire/access.js';

const MAX_APP_ID = 100;

/** Quotes all but a plain word. Whatever is invisible, or is markup to a dialog, is written as an escape. */
function quote(word: string | Buffer): string {
  const bytes = Buffer.from(word);
  if (!isUtf8(bytes)) return `"${bytes.toString('hex').replace(/../g, '\\x$&')}"`;
  const text = bytes.toString();
  if (/^[\w@%+=:,./-]+$/.test(text)) return text;
  const escape = (character: string): string =>
    character.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `"${text.replace(/["\\<>&\p{DI}]|[^ \p{L}\p{N}\p{P}\p{S}]/gu, escape)}"`;
}

function userOf(uid: number): string {
  return quote(accountOf(uid)?.name ?? String(uid));
}

function describeCaller({ credentials: { pid, uid }, sandbox, confined }: Access): string {
  const place = sandbox?.appId ? `the sandbox ${quote(sandbox.appId.slice(0, MAX_APP_ID))}` : 'a sandbox';
  return `${quote(nameOf(pid) ?? '?')} (pid ${pid}, user ${userOf(uid)})${confined ? `, in ${place}` : ''}`;
}

/** What a caller can make long comes last, so that it cannot push the rest out of sight. */
export function questionFor(
  caller: Access,
  { rule, argv, user }: Approval,
  variables: readonly string[],
): string {
  const lines = [
    'Allow this program to run?',
    `Asked by: ${describeCaller(caller)}`,
    ...(user.uid === caller.credentials.uid ? [] : [`Runs as: ${userOf(user.uid)}`]),
    `Grants: ${rule.grants.join(', ') || 'none'}`,
    `Command: ${argv.map(quote).join(' ')}`,
    ...(variables.length > 0 ? [`Variables: ${variables.map(quote).join(' ')}`] : []),
  ];
  return lines.join('\n');
}
