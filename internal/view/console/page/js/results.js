// The panel beside the scan: the run's matrix, its sums and its other scans.

import { byId, chip, draw, el, fold, muted } from './dom.js';
import { radioName, testKey, testName } from './format.js';
import { drawMatrix, markCell } from './matrix.js';
import { atRest, pin } from './state.js';

let tag = '';
let marked = '';
let followed = '';

export function drawResults({ summary, frame, progress, past, pinned }) {
  const container = byId('matrix');
  container.hidden = !summary?.assessment;
  if (container.hidden) return;
  const redrawn = tag !== frame.summary_tag;
  tag = frame.summary_tag;
  if (redrawn) drawAssessment(summary);
  const active = !past && progress?.test && !atRest(progress) ? testKey(progress.test) : '';
  if (!redrawn && marked === active + pinned) return;
  marked = active + pinned;
  markCell(container, 'chosen', pinned);
  const cell = markCell(container, 'active', active);
  if (cell && active !== followed && !pinned && !container.matches(':hover, :has(:focus-visible)')) reveal(cell, container);
  followed = active;
}

function drawAssessment({ assessment, scans, screening, part }) {
  const { verdict, tests, highest, ...rest } = assessment;
  byId('matrix').classList.toggle('screening', screening);
  byId('estimates').hidden = !tests.some(row => row.status === 'estimated');
  drawMatrix(byId('radios'), assessment, choose, part);
  draw(byId('remarks'), [rest, tests.length > 0, scans.filter(scan => scan.study)], () =>
    [tests.length === 0 && muted('The campaign needs no SAR test.'), studies(scans), remarks(assessment)]);
}

// Only the panel scrolls: on a tablet the page must stay with the scan.
function reveal(cell, panel) {
  const offCentre = cell.getBoundingClientRect().top - panel.getBoundingClientRect().top - panel.clientHeight / 2;
  if (Math.abs(offCentre) > 0.4 * panel.clientHeight) panel.scrollTop += offCentre;
}

function choose(key) {
  pin(key);
  byId('scan').scrollIntoView({ block: 'nearest' });
}

const studies = scans => fold('Scans of studies', scans.filter(scan => scan.study).map(({ test, study, sequence }) => {
  const key = testKey(test, study, sequence);
  return el('button', { type: 'button', class: 'link', 'data-key': key, onclick: () => choose(key) }, `${sequence || study}: ${testName(test)}`);
}));

const sumTones = { met: 'good', over: 'bad' };

// What an assessment says beside its matrix.
export const remarks = assessment => [
  fold('Simultaneous transmission', assessment.simultaneous?.map(sum => [
    chip(sum.status, sumTones[sum.status]), ' ',
    el('b', {}, `${sum.radios.join(' + ')}, ${sum.position || sum.exposure || 'everywhere'}`), ` ${sum.reason}`,
  ])),
  fold('Power density', [...assessment.densities ?? [], ...assessment.mpe ?? []].map(result =>
    [el('b', {}, [radioName(result), result.exposure].filter(Boolean).join(', ')), ` ${result.reason}`])),
  fold('Time averaging', assessment.time_averaging?.map(({ status, sequence, reason }) =>
    [chip(status, sumTones[status]), ' ', el('b', {}, sequence), ` ${reason}`])),
  fold('Required positions left out', assessment.positions_left_out?.map(p => [el('b', {}, p.position), ` ${p.clause}`])),
  fold('Notices', assessment.notices),
];
