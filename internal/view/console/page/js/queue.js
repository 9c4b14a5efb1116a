// The runs that wait for the bench.

import { command } from './commands.js';
import { byId, chip, draw, el, form, muted, submit } from './dom.js';
import { standing, withoutCommands } from './format.js';
import { checksButton, overrideField } from './plan.js';
import { link } from './state.js';

export function drawQueue({ bench, control, stale }) {
  const { queue = [], blocked, active, checks_mhz: checks, no_queue: noQueue } = bench ?? {};
  const onBench = active && (bench.run === active ? [bench.title, chip(...standing(bench))] : ['', chip('Starting', 'busy')]);
  const button = (label, verb, body, { off = false, name } = {}) => control && el('button', {
    type: 'button', disabled: stale || off, 'data-key': `${name ?? verb} ${body.run}`, 'aria-label': name && `Move ${body.run} ${name}`,
    // The second click of a double one would hit the run that has moved up.
    onclick: event => event.detail < 2 && command(verb, body),
  }, label);
  const line = (title, note, state, ...actions) =>
    el('li', {}, el('div', {}, el('b', {}, title), muted(note)), el('div', {}, state), el('div', { class: 'actions' }, actions));
  const first = blocked ? 1 : 0;
  const queued = ({ run, title, by }, i) => line(title, by ? `${run} · ${by}` : run, i < first ? chip('Blocked', 'bad') : chip('Queued'),
    i < first && button('Try again', 'resume', { run }),
    queue.length > 1 && [
      button('↑', 'move', { run, before: queue[i - 1]?.run }, { off: i === 0, name: 'up' }),
      button('↓', 'move', { run, before: queue[i + 2]?.run }, { off: i === queue.length - 1, name: 'down' }),
    ],
    button('Drop', 'abort', { run }));
  draw(byId('waiting'), [queue, blocked, active, bench?.run, bench && standing(bench), noQueue, control, stale], () => [
    el('h2', {}, 'Queue'),
    blocked && el('p', { class: 'error' }, withoutCommands(blocked)),
    blocked && checks && control && form({ class: 'stack' },
      ({ elements }) => command('resume', { run: queue[0].run, check_override: elements.override.value.trim() }),
      checksButton(checks), overrideField({ required: true, pattern: '.*\\S.*' }), submit('Measure without', { class: '' })),
    noQueue && muted('This bench does one run and ends. “sard serve” has a queue, and takes campaigns from this page.'),
    !noQueue && !active && queue.length === 0 && muted('Nothing is running or waiting.'),
    el('ul', { class: 'runs queue' },
      active && line(onBench[0], active, onBench[1], el('a', { href: link('live') }, 'Show')), queue.map(queued)),
  ]);
}
