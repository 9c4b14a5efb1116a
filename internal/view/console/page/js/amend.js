// The view in which a finished run is amended.

import { getCampaign } from './api.js';
import { command } from './commands.js';
import { templatesOf } from './describe.js';
import { byId, draw, el, field, form, muted, panel, submit } from './dom.js';
import { editor } from './editor.js';
import { against, count, testName } from './format.js';
import { nameField } from './operator.js';
import { planCautions, planFigures } from './plan.js';
import { resource } from './resource.js';
import { revisionDetails } from './revisions.js';
import { link } from './state.js';

const campaignOf = resource(name => getCampaign(...name.split(' ')), Infinity);

// The amendments that were sent, so that the form starts afresh after each.
let sent = 0;
// The run whose form is on show. That stays as it is typed, even while the connection is lost.
let shown = '';

export function drawAmend({ at, summary, control }) {
  const name = `${at.bench} ${at.run}`;
  if (shown === `${name} ${sent}`) return;
  const { value: templates, error: noTemplates } = templatesOf(at.bench);
  const { value: campaign, error } = summary?.finished ? campaignOf(name) : {};
  const obstacle = !control ? 'This console only watches.' : summary && !summary.finished ? 'Only a finished run can be amended.'
    : error ?? noTemplates ?? (templates && campaign ? '' : 'Reading the run’s records…');
  shown = obstacle ? '' : `${name} ${sent}`;
  draw(byId('amend'), [name, sent, obstacle], () =>
    (obstacle ? panel('Amend', muted(obstacle)) : page(templates.schema, structuredClone(campaign), summary)));
}

function page(schema, campaign, summary) {
  const draft = { campaign, tables: new Map(), remeasure: [] };
  let preview = null;
  const go = submit('Make the revision', { id: 'start-amendment', 'aria-disabled': 'true' });
  const { fields, plan, onEdit } = editor(schema, draft, {
    query: () => ({ amend: summary.run, strategy: summary.strategy }),
    show: p => [
      el('header', {}, el('h2', {}, `Revision ${p.revision.number}`), p.left.most_tests > 0 && planFigures(p)),
      p.left.most_tests === 0 && muted(p.revision.changes ? 'Nothing needs to be measured.' : 'Choose tests, or change the campaign.'),
      revisionDetails(p.revision), planCautions(p),
    ],
    onState(p) {
      preview = p;
      go.ariaDisabled = !p;
    },
  });
  async function amend({ elements }) {
    const reply = preview && await command('amend', {
      run: summary.run, check_override: elements.override?.value.trim(),
      amendment: { reason: elements.reason.value.trim(), campaign: JSON.parse(preview.submission.campaign), remeasure: draft.remeasure },
    });
    if (!reply) return;
    sent++;
    location.assign(preview.left.most_tests > 0 ? link('live') : link('run', { run: reply.run }));
  }
  return [
    el('div', { class: 'stack' },
      panel(`Amend: ${summary.title}`,
        muted('This makes a new revision. Every result that still holds is kept, and invalid tests are measured again. ' +
          'The report lists each change, and each result that is set aside.'),
        testChooser(summary.assessment.tests, draft, onEdit)),
      panel('Correct or extend the campaign', fields)),
    form({ class: 'panel plan side', 'aria-label': 'The revision' }, amend,
      el('div', { class: 'fields' }, nameField(),
        field('Reason, for the report', el('input', { type: 'text', name: 'reason', required: true, maxlength: 250, pattern: '.*\\S.*' }), 'wide')),
      el('div', { class: 'actions' }, go), plan),
  ];
}

function testChooser(rows, draft, onEdit) {
  const choices = rows.filter(row => ['measured', 'estimated'].includes(row.status)).map(row => {
    const { radio, antenna, state, mode, position, channel, freq_mhz: mhz, repeat } = row;
    const tick = el('input', { type: 'checkbox', onchange: update });
    const label = el('label', { class: 'tick' }, tick, el('span', {}, testName(row)),
      el('b', { class: row.over_limit ? 'over' : '' }, `${row.over_limit ? '▲' : ''}${against(row.reported ?? 0, row.limit_w_kg)}`));
    return { tick, label, test: { radio, antenna, state, mode, position, channel, freq_mhz: mhz, repeat } };
  });
  const tally = el('span', { class: 'muted' });
  function update() {
    draft.remeasure = choices.filter(c => c.tick.checked).map(c => c.test);
    tally.textContent = `${count(draft.remeasure.length, 'test')} chosen`;
    onEdit();
  }
  const tickShown = (label, checked) => el('button', { type: 'button', onclick() {
    for (const c of choices) if (!c.label.hidden || !checked) c.tick.checked = checked;
    update();
  } }, label);
  return choices.length > 0 && el('fieldset', { class: 'group', id: 'remeasure' }, el('legend', {}, 'Measure again'),
    el('div', { class: 'fields' },
      field('Show only those with', el('input', { type: 'search', placeholder: 'a radio, a position…', oninput({ target }) {
        const words = target.value.toLowerCase().split(/[\s,]+/);
        for (const { label } of choices) label.hidden = !words.every(word => label.textContent.toLowerCase().includes(word));
      } }), 'text'),
      tickShown('Choose all shown', true), tickShown('None', false), tally),
    el('div', { class: 'choices' }, choices.map(c => c.label)));
}
