// Every bench on the NATS system.

import { byId, draw, el, marks, muted } from './dom.js';
import { clock, count, duration, standing } from './format.js';
import { isBusy, link } from './state.js';

function detail(bench) {
  if (bench.lost) return `Not heard from since ${clock(bench.lost)}`;
  if (bench.blocked || bench.prompt || bench.cause) return bench.blocked ?? bench.prompt?.text ?? bench.cause;
  const { least_seconds: least, most_tests: tests } = bench.left;
  return isBusy(bench) && tests > 0 && `${bench.tests_done} scanned, at least ${duration(Math.max(120, least))} left`;
}

export function drawBenches({ frame, at }) {
  const container = byId('benches');
  const benches = frame?.benches ?? [];
  // The links are left alone while their content changes, so that no click is lost.
  draw(container, [benches.map(b => b.bench), at.bench], () => [
    benches.length === 0 && muted('No bench answers on this NATS system.'),
    benches.map(({ bench }) =>
      el('a', { class: 'panel', href: link('live', { bench }), 'data-key': bench, 'aria-current': bench === at.bench && 'true' })),
  ]);
  benches.forEach((bench, i) => {
    const [word, tone] = standing(bench);
    const lines = [detail(bench), bench.queue?.length > 0 && `${count(bench.queue.length, 'run')} in the queue`];
    draw(container.children[i], [word, bench.title, bench.simulated, lines], () => [
      el('h2', {}, bench.bench, marks(bench)), el('div', { class: `standing ${tone}` }, el('span', { class: `dot ${tone}` }), word),
      el('b', {}, bench.title), lines.filter(Boolean).map(muted),
    ]);
  });
}
