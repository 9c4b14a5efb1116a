// The bench's past runs: the latest first, or those that a search finds.

import { getRuns, runFile } from './api.js';
import { byId, chip, draw, el, marks, muted } from './dom.js';
import { against, capital, moment, outcomeTones, standing } from './format.js';
import { resource, turnOf } from './resource.js';
import { changed, isBusy, link } from './state.js';

// The list shows the runs before the last name of the trail.
let trail = [];
let trailBench = '';
let visits = 0;
const runsOf = resource(bench => getRuns(bench, trail.at(-1), byId('search').value));

function turnTo(names) {
  trail = names;
  changed();
}

byId('search').addEventListener('input', () => turnTo([]));
addEventListener('hashchange', () => visits++);

export function drawRuns(s) {
  const bench = s.at.bench;
  if (bench !== trailBench) [trail, trailBench] = [[], bench];
  const search = byId('search').value.trim();
  const { value, error } = runsOf(bench, `${turnOf(s)} ${trail} ${search} ${visits}`);
  const present = s.bench && isBusy(s.bench) && { run: s.bench.run, standing: standing(s.bench) };
  const outcome = run => {
    if (run.run === present?.run) return chip(...present.standing);
    if (run.trouble) return chip('Unreadable', 'bad');
    return run.finished ? chip(capital(run.verdict), outcomeTones[run.verdict]) : chip('Unfinished', 'warn');
  };
  const to = (href, run, label, attributes) => el('a', { href, 'data-key': `${label} ${run.run}`, ...attributes }, label);
  draw(byId('run-list'), [bench, value, error, present, trail], () => [
    error && el('p', { class: 'error' }, error),
    value?.runs.length === 0 && muted(search ? 'No run has all of those words.' : 'This bench has none yet.'),
    el('ul', { class: 'runs' }, value?.runs.map(run => el('li', {},
      el('div', {}, run.trouble ? muted(run.trouble) : el('b', {}, run.title), muted(particulars(run))),
      el('div', { class: 'outcome' }, outcome(run), marks(run), run.signed && chip('Signed'), run.amended_in && chip('Amended since', 'warn')),
      el('div', { class: 'highest' }, run.highest && [
        el('b', {}, `${against(run.highest.reported, run.highest.limit_w_kg)} W/kg`),
        muted(`limit ${run.highest.limit_w_kg}, ${run.highest.mass_g} g`)]),
      el('div', { class: 'actions' }, to(link('live', { run: run.run }), run, 'Scans'),
        to(runFile(bench, run.run, 'report.html'), run, 'Report', { target: '_blank' }), to(link('run', { run: run.run }), run, 'Files'))))),
    el('div', { class: 'actions' },
      trail.length > 0 && el('button', { type: 'button', 'data-key': 'newer', onclick: () => turnTo(trail.slice(0, -1)) }, 'Newer'),
      value?.older && el('button', { type: 'button', 'data-key': 'older', onclick: () => turnTo([...trail, value.runs.at(-1).run]) },
        'Older')),
  ]);
}

const particulars = ({ made, identity = {}, revision, run }) =>
  [made && moment(made), identity.applicant, identity.model, revision && `revision ${revision}`, run].filter(Boolean).join(' · ');
