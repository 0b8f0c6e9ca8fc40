/** The verb messages that a control socket takes from the first release's `ctl`. They are frozen: add calls to the table. */
import { oneOf, whole } from '../../sys/options.js';
import { LIMITS } from '../../wire/limits.js';
import { paneOf, picked, type TargetFields, widgetOf } from '../api/picking.js';
import {
  type AutomationRequest,
  decodeMessage,
  encodeMessage,
  type Params,
  type Selector,
} from '../api/protocol.js';
import { check } from '../checks.js';

const VERB = oneOf(['screenshot', 'windows', 'wait', 'type', 'key', 'click', 'ps', 'reload']);

export async function answerVerb(
  message: object,
  dispatch: (request: AutomationRequest) => unknown,
): Promise<unknown> {
  const fields = message as TargetFields & Params;
  const { timeout, text, chords = [], at, button, count, region, cursor, color, gone, still } = fields;
  const verb = check('The verb', fields.verb, VERB);
  check('The depth of the popup', fields.popup ?? 0, whole(0, LIMITS.nesting));
  // As if it had been sent, which drops the fields that are not set.
  const call = (method: string, target?: readonly Selector[], params?: Params): unknown =>
    dispatch(decodeMessage(encodeMessage({ method, target, params })) as AutomationRequest);
  const target = picked(fields);
  const view = (): Selector[] => target ?? [{ output: call('output', [], { name: fields.output }) }];

  switch (verb) {
    case 'screenshot':
      return ((await call('screenshot', view(), { region, cursor, timeout })) as Buffer).toString('base64');
    case 'wait':
      if (gone)
        return call('waitFor', target ?? paneOf(fields), {
          state: widgetOf(fields).length > 0 ? 'hidden' : 'gone',
          timeout,
        });
      if (!at && !still) return call('info', target ?? paneOf(fields), { timeout });
      if (at) await call('waitForPixel', view(), { at, color, timeout });
      return still ? call('waitForStill', view(), { timeout }) : null;
    case 'type':
      return call(target ? 'type' : 'keyboard.type', target, { text, timeout });
    case 'key':
      return call(target ? 'press' : 'keyboard.press', target, { chord: chords, timeout });
    case 'click':
      if (at && !target) return call('mouse.click', [], { at, button, count, timeout });
      return call('click', target ?? paneOf(fields), { at, button, count, timeout });
    default:
      return call(verb);
  }
}
