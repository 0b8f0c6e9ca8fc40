/** `shortcuts` in [keyboard]: lets text and the listed chords reach programs, and no other key. */
import type { KeyboardDevice } from '../compositor/seat/keymap.js';
import type { Seat } from '../compositor/seat/seat.js';
import { orNothing } from '../sys/errors.js';
import { ALT, CONTROL, SHIFT, type Shortcut, SUPER } from '../sys/key-names.js';
import { Scope } from '../sys/scope.js';
import { ChordReader, COMMANDS } from './chords.js';

/** Keys that only choose what other keys type. */
const CHOOSERS = /^((Shift|Caps|Num)_(L|R|Lock)|ISO_(Level|Next|Prev|First|Last|Group).*|Mode_switch)$/;
const COMMAND_KEYS = [
  [/^Control_/, CONTROL],
  [/^(Alt|Meta)_/, ALT],
  [/^(Super|Hyper)_/, SUPER],
] as const;
/** Keys that are a command by themselves. A program may know a key that has no symbol by its code. */
const FUNCTIONS =
  /^((KP_)?F\d+|XF86.*|Sun.*|NoSymbol|Menu|Print|Sys_Req|Pause|Break|Help|Find|Undo|Redo|Cancel|Execute|Select)$/;

/** It holds until the result is disposed. */
export function restrictShortcuts({ keyboard, pressing }: Seat, shortcuts: readonly Shortcut[]): Disposable {
  const scope = new Scope();
  const chords = scope.use(new ChordReader());

  function admits(device: KeyboardDevice, code: number): boolean {
    const { name } = chords.meaning(device, code);
    if (CHOOSERS.test(name)) return true;
    // Alt by itself opens a menu bar.
    const [, modifier] = COMMAND_KEYS.find(([names]) => names.test(name)) ?? [];
    if (modifier) return shortcuts.some(({ modifiers }) => modifiers & modifier);
    const { depressed, latched, locked } = device.modifiers;
    // Shift+Escape opens a browser's task manager.
    const commands = name === 'Escape' ? COMMANDS | SHIFT : COMMANDS;
    const plain = !((depressed | latched | locked) & commands) && !FUNCTIONS.test(name);
    return plain || shortcuts.some((shortcut) => chords.matches(shortcut, device, code));
  }

  // No key of a keymap that does not compile is admitted.
  keyboard.admits = (device, code) => orNothing(() => admits(device, code)) ?? false;
  scope.defer(() => (keyboard.admits = undefined));
  // Shift or Control with a click on a link opens a new window.
  scope.use(pressing.on(() => keyboard.withholdModifiers()));
  return scope;
}
