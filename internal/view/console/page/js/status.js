// The line that is read from across the room: the state, the progress, the time left and the highest SAR.

import { byId, draw, el, figure } from './dom.js';
import { against, duration, purposeName, reported, span, standing, testName, waited } from './format.js';
import { atRest, link } from './state.js';

export function drawStatus({ progress, summary, past, run, frame }) {
  const container = byId('status');
  container.hidden = !progress?.state;
  if (container.hidden) return;
  const { revision, seq, ...shown } = progress;
  const top = highest(summary?.assessment?.tests ?? []);
  const wait = waited(progress, frame.now);
  draw(container, [shown, top, past, wait], () => {
    const [word, tone] = past && !atRest(progress) ? ['Unfinished', 'warn'] : standing(progress);
    return [
      el('div', { id: 'state', class: tone }, el('span', { class: `dot ${tone}` }), word),
      el('div', { class: 'course' },
        el('div', { class: 'line' }, el('h2', {}, progress.title || 'No run yet'),
          el('span', { class: `muted run ${past ? 'past' : ''}` }, past && 'Past run ', run),
          run && el('a', { href: link('run', { run }), id: 'to-run', 'data-key': 'to-run' }, 'Notes and files')),
        run && [bar(progress),
          el('div', { class: 'line' }, el('span', {}, tally(progress)), el('span', { class: 'muted' }, step(progress)))]),
      wait && figure('Waiting for', wait, 'a person', 'waited'),
      run && time(progress),
      top && figure('Highest reported', `${against(top.value, top.limit)} W/kg`,
        `${top.over ? 'over' : `${Math.round(100 * top.value / top.limit)} % of`} the limit of ${top.limit}`, top.over ? 'bad' : ''),
    ];
  });
}

// The result that is nearest to its limit, since limits differ between positions.
function highest(rows) {
  return rows.filter(row => reported(row) != null)
    .map(row => ({ value: reported(row), limit: row.limit_w_kg, over: row.over_limit }))
    .sort((a, b) => b.value / b.limit - a.value / a.limit)[0];
}

// The solid part is what is done for certain, and the pale part what is done if every reduction applies.
function bar({ bench_seconds: spent, left, outcome }) {
  const known = left.most_tests > 0 || left.most_seconds > 0;
  const share = seconds => (outcome ? 100 : known ? Math.floor(100 * spent / Math.max(1, spent + seconds)) : 0);
  return el('div', { class: 'bar', role: 'progressbar', 'aria-label': 'Progress', 'aria-valuenow': share(left.most_seconds) },
    el('i', { style: { width: `${share(left.least_seconds)}%` } }), el('b', { style: { width: `${share(left.most_seconds)}%` } }));
}

function tally({ tests_done: done, left }) {
  if (left.most_tests === 0) return done > 0 && `${done} scanned`;
  return `Test ${done + 1} of ${span(done + Math.max(1, left.least_tests), done + left.most_tests)}`;
}

function step({ test, purpose, points, points_done: done = 0, state, prompt }) {
  if (!test) return '';
  return state === 'running' && !prompt
    ? `${purposeName(purpose)}${points > 1 ? ` ${done}/${points}` : ''} · ${testName(test)}` : testName(test);
}

function time({ left, bench_seconds: spent }) {
  if (left.most_tests === 0 && left.most_seconds === 0) return figure('Bench time', duration(spent));
  const [least, most] = [duration(left.least_seconds), duration(left.most_seconds)];
  const visit = left.unattended_seconds >= 60 ? `; next visit in ${duration(left.unattended_seconds)} or later` : '';
  return figure('Bench time left', least, (least === most ? `${duration(spent)} spent` : `at most ${most}`) + visit);
}
