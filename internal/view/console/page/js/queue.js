// The runs that wait for the bench.

import { command } from './commands.js';
import { byId, chip, draw, el, muted, table } from './dom.js';
import { capital, standing } from './format.js';
import { link } from './state.js';

export function drawQueue({ bench, control, stale }) {
  const { queue = [], blocked, active, no_queue: noQueue } = bench ?? {};
  const onBench = active && (bench.run === active ? [bench.title, chip(...standing(bench))] : ['', chip('Starting', 'busy')]);
  const button = (label, verb, run) => control && el('button', {
    type: 'button', disabled: stale, 'data-key': `${verb} ${run}`,
    // The second click of a double one would hit the run that has moved up.
    onclick: event => event.detail < 2 && command(verb, { run }),
  }, label);
  draw(byId('waiting'), [queue, blocked, active, bench?.run, bench && standing(bench), noQueue, control, stale], () => [
    el('h2', {}, 'Queue'),
    blocked && el('p', { class: 'error' }, capital(blocked)),
    noQueue && muted('This bench does one run and ends. “sard serve” has a queue, and takes campaigns from this page.'),
    !noQueue && !active && queue.length === 0 && muted('Nothing is running or waiting.'),
    (active || queue.length > 0) && table(['Run', 'Device', 'State', ''], [
      active && [active, ...onBench, el('a', { href: link('live') }, 'Show')],
      ...queue.map(({ run, title }, i) => [
        run, title, blocked && i === 0 ? chip('Blocked', 'bad') : chip('Queued'),
        el('div', { class: 'actions' }, blocked && i === 0 && button('Try again', 'resume', run), button('Drop', 'abort', run)),
      ]),
    ].filter(Boolean)),
  ]);
}
