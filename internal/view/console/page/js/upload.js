// A new campaign: its file, its plan or its faults, and the button that queues it.

import { postPlan } from './api.js';
import { command } from './commands.js';
import { byId, draw, el, figure, list, marks, muted } from './dom.js';
import { duration, span, testKey, testName } from './format.js';
import { drawMatrix, markCell } from './matrix.js';
import { testReadout } from './readout.js';
import { remarks } from './results.js';
import { changed, isBusy, link, place } from './state.js';

const maxBytes = 1000 << 10;

let file = null;
// The plan on show: { id, bench, name }, and then `preview` or `error`.
let plan = null;
let plans = 0;

async function makePlan(chosen) {
  const mine = { id: ++plans, bench: place().bench, name: chosen?.name ?? file.name };
  plan = mine;
  changed();
  try {
    if (chosen) {
      file = null;
      if (chosen.size > maxBytes) throw new Error(`${chosen.name} is over the limit of ${maxBytes >> 10} KiB. Is it a campaign file?`);
      file = { name: chosen.name, content: await chosen.arrayBuffer() };
    }
    mine.preview = await postPlan(mine.bench, file, byId('strategy').querySelector(':checked').value);
  } catch (error) {
    mine.error = error.message;
  }
  changed();
}

byId('file').addEventListener('change', ({ target }) => {
  if (target.files.length > 0) makePlan(target.files[0]);
  // Emptied, so that the same file can be chosen again once it has been corrected.
  target.value = '';
});
byId('strategy').addEventListener('change', () => file && makePlan());
// A file dropped beside the box must not take the place of the page, and of Stop.
addEventListener('dragover', event => event.preventDefault());
addEventListener('drop', event => {
  event.preventDefault();
  if (byId('upload').offsetParent && event.dataTransfer.files.length > 0) makePlan(event.dataTransfer.files[0]);
});

export function drawUpload({ at, bench, control }) {
  if (plan && plan.bench !== at.bench) file = plan = null;
  byId('upload').hidden = !control || !bench || Boolean(bench.no_queue);
  draw(byId('file-name'), plan?.name ?? '', () => plan?.name ?? 'Choose a campaign file');
  draw(byId('plan'), [plan?.id, Boolean(plan?.preview), plan?.error], () => {
    if (plan?.preview) return planPanel(plan.preview);
    if (plan?.error) return el('div', { class: 'panel' }, el('h2', {}, 'This campaign cannot start'),
      el('pre', { class: 'error' }, plan.error));
    return plan && el('div', { class: 'panel' }, muted('Working out the plan…'));
  });
  const waits = bench && (isBusy(bench) || bench.queue?.length > 0);
  if (byId('start')) draw(byId('start'), Boolean(waits), () => (waits ? 'Add to the queue' : 'Start'));
}

function planPanel({ submission, assessment, left, warnings, unchecked }) {
  const override = el('input', { type: 'text', id: 'override', maxlength: 250 });
  const detail = el('div', { class: 'detail' }, muted('Choose a test to see the reason for it.'));
  const radios = el('div');
  drawMatrix(radios, assessment, key => {
    const row = assessment.tests.find(r => testKey(r) === key);
    markCell(radios, 'chosen', key);
    detail.replaceChildren(el('h2', {}, testName(row)), testReadout(row, assessment));
    detail.scrollIntoView({ block: 'nearest' });
  });
  async function start() {
    this.disabled = true;
    const accepted = await command('submit', { submission: { ...submission, check_override: override.value.trim() } });
    this.disabled = false;
    if (!accepted) return;
    file = plan = null;
    location.assign(link('live'));
  }
  const [least, most] = [duration(left.least_seconds), duration(left.most_seconds)];
  return el('div', { class: 'panel' },
    el('header', {},
      el('div', {}, el('h2', {}, assessment.device, marks({ screening: submission.strategy === 'screen', scope: assessment.verdict.scope })),
        muted(`${assessment.category}, ${assessment.rules}, ${assessment.population} population`)),
      figure('Scans', span(left.least_tests, left.most_tests), 'repeats included'),
      figure('Bench time', least, least === most ? 'waits left out' : `at most ${most}`),
      el('button', { type: 'button', id: 'start', class: 'primary', onclick: start })),
    assessment.obstacles && el('div', { class: 'error' }, el('b', {}, 'It cannot pass, whatever is measured.'), list(assessment.obstacles)),
    warnings && el('div', { class: 'caution' }, list(warnings)),
    unchecked && el('div', { class: 'caution' },
      el('b', {}, 'The bench will not start this without system checks. '), el('a', { href: link('equipment') }, 'Run them'),
      list(unchecked),
      el('label', {}, 'Or measure without, giving the reason for the records: ', override)),
    el('div', { class: 'columns' }, el('div', { class: 'matrix' }, radios, remarks(assessment)), assessment.tests.length > 0 && detail));
}
