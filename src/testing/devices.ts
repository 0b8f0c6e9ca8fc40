/** A display's clipboard and frame clock, which have members that the table of calls cannot describe. */
import { CLIPBOARD, CLOCK } from '../automation/api/calls.js';
import type { ClipboardCalls, ClockCalls, WaitOptions } from './generated/calls.js';
import { device } from './handle.js';
import type { Remote } from './remote.js';

/** The clipboard. Unlike a program, a test needs no keyboard focus to use it. */
export interface DisplayClipboard extends ClipboardCalls {
  /** Waits until the clipboard holds text, and returns it. */
  read(options?: WaitOptions & { readonly type?: undefined }): Promise<string>;
  /** Waits until the clipboard holds content of that MIME type, and returns its bytes. */
  read(options: WaitOptions & { readonly type: string }): Promise<Buffer>;
}

/** Decides when programs may draw their next frame. */
export interface FrameClock extends ClockCalls {
  /** Frames come at the refresh rate (`real`), as soon as a program has drawn (`fast`), or only on `step`. */
  mode: 'real' | 'fast' | 'stepped';
}

/** @internal */
export function clipboardOf(display: Remote): DisplayClipboard {
  const read = (options?: object): Promise<unknown> => display.call(CLIPBOARD['clipboard.read'], {}, options);
  return { ...device<ClipboardCalls>(display, CLIPBOARD), read: read as DisplayClipboard['read'] };
}

/** @internal */
export function clockOf(display: Remote): FrameClock {
  return {
    ...device<ClockCalls>(display, CLOCK),
    get mode() {
      return display.callSync(CLOCK['clock.mode'], {});
    },
    set mode(mode) {
      display.callSync(CLOCK['clock.setMode'], { mode });
    },
  };
}
