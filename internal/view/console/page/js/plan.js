// The plan of a campaign or of an amendment: its tests, its bench time, and what stands in its way.

import { queueChecks } from './commands.js';
import { button, el, field, figure, list, marks, muted } from './dom.js';
import { count, duration, span, testKey, testName } from './format.js';
import { drawMatrix, markCell } from './matrix.js';
import { testReadout } from './readout.js';
import { remarks } from './results.js';

export function planFigures({ left }) {
  const [least, most] = [duration(left.least_seconds), duration(left.most_seconds)];
  return [
    figure('Scans', span(left.least_tests, left.most_tests), 'repeats included'),
    figure('Bench time', least, least === most ? 'waits left out' : `at most ${most}`),
  ];
}

export const planTitle = ({ submission, assessment }) => el('div', {},
  el('h2', {}, assessment.device, marks({ screening: submission.strategy === 'screen', scope: assessment.verdict.scope })),
  muted(`${assessment.category}, ${assessment.rules}, ${assessment.population} population`));

export function checksButton(freqsMHz) {
  const label = `Queue ${count(freqsMHz.length, 'system check')}: ${freqsMHz.join(', ')} MHz`;
  return button(label, async ({ target }) => {
    if (await queueChecks(freqsMHz)) target.replaceWith(el('p', { role: 'status' }, 'The system checks are queued. They go ahead of every campaign.'));
  }, { class: 'primary checks' });
}

export const overrideField = attributes => field('Or measure without, giving the reason for the records',
  el('input', { type: 'text', name: 'override', maxlength: 250, ...attributes }), 'wide');

export const planCautions = ({ assessment, warnings, unchecked, checks_mhz: checks }) => [
  assessment.obstacles && el('div', { class: 'error' }, el('b', {}, 'It cannot pass, whatever is measured.'), list(assessment.obstacles)),
  warnings && el('div', { class: 'caution' }, list(warnings)),
  unchecked && el('div', { class: 'caution stack' },
    el('b', {}, 'The bench will not start this without system checks.'), list(unchecked), checks && checksButton(checks), overrideField()),
];

export function planTests({ assessment }) {
  const detail = el('div', { class: 'detail' }, muted('Choose a test to see the reason for it.'));
  const radios = el('div');
  drawMatrix(radios, assessment, key => {
    const row = assessment.tests.find(r => testKey(r) === key);
    markCell(radios, 'chosen', key);
    detail.replaceChildren(el('h2', {}, testName(row)), testReadout(row, assessment));
    detail.scrollIntoView({ block: 'nearest' });
  });
  return el('div', { class: 'columns' }, el('div', { class: 'matrix' }, radios, remarks(assessment)), assessment.tests.length > 0 && detail);
}
