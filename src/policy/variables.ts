/** Which of a caller's environment variables reach a trusted program. */

const LOCALE_AND_TERMINAL = /^(LANG|LANGUAGE|LC_[A-Z]+|TERM|COLORTERM|NO_COLOR)$/;
/** What would take TZ out of the zoneinfo directory, or has no place in a zone's name or a POSIX rule. */
const NOT_A_ZONE = /^:?\/|\.\.|[^\w+,.:<>/-]/;

const RESERVED =
  /^(PATH|HOME|USER|LOGNAME|SHELL|NOTIFY_SOCKET|JOURNAL_STREAM|WAYGATE_(CONTROL|LAUNCHER))$|^(WAYLAND|XDG|LISTEN|WATCHDOG)_/;

/** Whether the daemon alone decides this variable, whatever a rule says. */
export function isReserved(name: string): boolean {
  // The other XDG_ names steer a program to directories that it loads code from.
  return RESERVED.test(name) && name !== 'XDG_ACTIVATION_TOKEN';
}

/** Whether a variable passes, under a rule whose `env` is `allowed`. */
export function passes(allowed: readonly string[], name: string, value: string): boolean {
  // The replacement character stands where the bytes were not UTF-8, so the real value is not known.
  if (isReserved(name) || value.includes('\ufffd')) return false;
  if (allowed.includes(name)) return true;
  if (name === 'TZ') return !NOT_A_ZONE.test(value);
  // With a slash these would name a file of the caller's for libc or curses to load.
  return LOCALE_AND_TERMINAL.test(name) && !/[/%\p{Cc}]|\.\./u.test(value);
}
