/** `ctl status --prometheus`: a display's health in Prometheus's text format. */
import type { Value } from '../../automation/api/schema.js';
import type * as is from '../../automation/api/values.js';
import { printable } from '../../sys/foreign-text.js';

function metric(
  name: string,
  help: string,
  samples: readonly (readonly [labels: string, value: number])[],
): string {
  const lines = samples.map(([labels, value]) => `waygate_${name}${labels} ${value}\n`);
  const type = name.endsWith('_total') ? 'counter' : 'gauge';
  return `# HELP waygate_${name} ${help}\n# TYPE waygate_${name} ${type}\n${lines.join('')}`;
}

/** Two programs may have one name, and Prometheus refuses two samples with the same labels. */
function each<T extends { name: string }>(
  label: string,
  items: readonly T[],
  value: (item: T) => number | boolean,
): [string, number][] {
  return items.map((item, index) => {
    const earlier = items.slice(0, index).filter(({ name }) => name === item.name).length;
    const name = printable(item.name).replace(/["\\]/g, '\\$&') + (earlier > 0 ? `#${earlier + 1}` : '');
    return [`{${label}="${name}"}`, Number(value(item))];
  });
}

export function formatMetrics({ ok, outputs, programs }: Value<typeof is.STATUS>): string {
  const ended = programs.filter(({ lastExit }) => lastExit);
  return [
    metric('healthy', 'Whether nothing is wrong.', [['', Number(ok)]]),
    metric(
      'output_showing',
      'Whether the output shows frames.',
      each('output', outputs, ({ state }) => state === 'showing'),
    ),
    metric(
      'output_missed_frames_total',
      'Frames that came too late.',
      each('output', outputs, ({ missedFrames }) => missedFrames),
    ),
    metric(
      'program_up',
      'Whether the program runs and answers.',
      each('program', programs, ({ state }) => state === 'running'),
    ),
    metric(
      'program_restarts_total',
      'How often it was started again.',
      each('program', programs, ({ restarts }) => restarts),
    ),
    metric(
      'program_last_exit_status',
      'The status of its last run.',
      each('program', ended, ({ lastExit }) => lastExit!.status),
    ),
  ].join('');
}
