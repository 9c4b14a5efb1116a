// The bench's past runs, and their reports.

import { getRuns, runFile } from './api.js';
import { byId, chip, draw, el, marks, muted, panel, table } from './dom.js';
import { capital, moment, outcomeTones, standing } from './format.js';
import { resource, turnOf } from './resource.js';
import { changed, isBusy, link } from './state.js';

// The list shows the runs before the last name of the trail.
let trail = [];
let trailBench = '';
const runsOf = resource(bench => getRuns(bench, trail.at(-1)));

function turnTo(names) {
  trail = names;
  changed();
}

export function drawRuns(s) {
  const bench = s.at.bench;
  if (bench !== trailBench) [trail, trailBench] = [[], bench];
  const { value, error } = runsOf(bench, `${turnOf(s)} ${trail}`);
  const present = s.bench && isBusy(s.bench) && { run: s.bench.run, standing: standing(s.bench) };
  const file = (run, name, label, attributes) =>
    el('a', { href: runFile(bench, run.run, name), 'data-key': run.run + name, ...attributes }, label);
  const outcome = run => {
    if (run.run === present?.run) return chip(...present.standing);
    if (run.trouble) return chip('Unreadable', 'bad');
    return run.finished ? chip(capital(run.verdict), outcomeTones[run.verdict]) : chip('Unfinished', 'warn');
  };
  draw(byId('runs'), [bench, value, error, present, trail], () => panel('Runs',
    error && el('p', { class: 'error' }, error),
    value?.runs.length === 0 && muted('This bench has none yet.'),
    value?.runs.length > 0 && table(['Started', 'Device', 'Outcome', 'Run', ''], value.runs.map(run => [
      run.started && moment(run.started), run.trouble ? muted(run.trouble) : el('b', {}, run.title), [outcome(run), marks(run)],
      el('span', { class: 'muted run' }, run.run),
      el('div', { class: 'actions' },
        el('a', { href: link('live', { run: run.run }), 'data-key': run.run }, 'Scans'),
        file(run, 'report.html', 'Report', { target: '_blank' }), file(run, 'results.json', 'JSON', { download: `${run.run}.json` })),
    ])),
    el('div', { class: 'actions' },
      trail.length > 0 && el('button', { type: 'button', 'data-key': 'newer', onclick: () => turnTo(trail.slice(0, -1)) }, 'Newer'),
      value?.older && el('button', { type: 'button', 'data-key': 'older', onclick: () => turnTo([...trail, value.runs.at(-1).run]) },
        'Older'))));
}
