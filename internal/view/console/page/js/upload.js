// A new campaign: a template for the form, or its file with its plan, and the button that queues it.

import { postPlan } from './api.js';
import { command } from './commands.js';
import { describe, describeTemplate, hasDraft } from './describe.js';
import { button, byId, draw, el, form, muted, submit } from './dom.js';
import { nameField } from './operator.js';
import { planCautions, planFigures, planTests, planTitle } from './plan.js';
import { changed, isBusy, link, place } from './state.js';

const maxBytes = 15 << 20;
const isCampaign = file => /\.(ya?ml|json)$/i.test(file.name);

// The campaign's { name, content }, and its tables by name.
let file = null;
let tables = new Map();
// The plan on show: { id, bench, name }, and then `preview` or `error`.
let plan = null;
let plans = 0;

const strategy = () => byId('strategy').querySelector(':checked').value;

async function take(chosen) {
  const campaigns = chosen.filter(isCampaign).filter(f => chosen.length === 1 || !/scene/i.test(f.name));
  // A first file is taken for the campaign whatever its name, and later ones for its tables.
  const campaign = campaigns[0] ?? (file ? null : chosen[0]);
  if (campaigns.length > 1) throw new Error('Choose one campaign file, together with its tables.');
  for (const f of chosen) {
    if (f.size > maxBytes) throw new Error(`${f.name} is over the limit of ${maxBytes >> 20} MiB. Is it a campaign or a table?`);
    if (f === campaign) file = { name: f.name, content: await f.arrayBuffer() };
    else if (!isCampaign(f)) tables.set(f.name, await f.arrayBuffer());
  }
}

async function makePlan(chosen = []) {
  const mine = { id: ++plans, bench: place().bench };
  // A table left from another device's campaign must not stand in for this one's.
  if (chosen.some(isCampaign)) tables = new Map();
  plan = mine;
  try {
    await take(chosen);
    mine.name = [file.name, ...tables.keys()].join(', ');
    changed();
    mine.preview = await postPlan(mine.bench, { campaign: file.content, tables }, { name: file.name, strategy: strategy(), form: 1 });
  } catch (error) {
    mine.error = error.message;
  }
  changed();
}

byId('file').addEventListener('change', ({ target }) => {
  if (target.files.length > 0) makePlan([...target.files]);
  // Emptied, so that the same file can be chosen again once it has been corrected.
  target.value = '';
});
byId('strategy').addEventListener('change', () => file && makePlan());
// A file dropped beside the box must not take the place of the page, and of Stop.
addEventListener('dragover', event => event.preventDefault());
addEventListener('drop', event => {
  if (event.target.matches('input[type=file]')) return;
  event.preventDefault();
  if (byId('upload').offsetParent && event.dataTransfer.files.length > 0) makePlan([...event.dataTransfer.files]);
});

const templateNames = {
  '': 'Blank', phone: 'Phone', '5g-phone': '5G phone', laptop: 'Laptop', watch: 'Watch', 'wifi-module': 'Wi-Fi module',
  'ptt-radio': 'Push-to-talk radio', 'bluetooth-tag': 'Bluetooth tag', 'time-averaging': 'With time averaging',
};

export function drawUpload({ at, bench, control }) {
  if (plan && plan.bench !== at.bench) file = plan = null;
  byId('upload').hidden = !control || !bench || Boolean(bench.no_queue);
  draw(byId('templates'), [hasDraft(), at.bench], () => [
    hasDraft() && el('a', { class: 'button primary', href: link('describe') }, 'Go on with the draft'),
    Object.entries(templateNames).map(([name, label]) => button(label, () => describeTemplate(name), { 'data-template': name })),
  ]);
  draw(byId('file-name'), plan?.name ?? '', () => plan?.name ?? 'Choose a campaign file, with its tables');
  draw(byId('plan'), [plan?.id, Boolean(plan?.preview), plan?.error], () => {
    if (plan?.preview) return planPanel(plan.preview);
    if (plan?.error) return el('div', { class: 'panel' }, el('h2', {}, 'This campaign cannot start'),
      el('pre', { class: 'error' }, plan.error));
    return plan && el('div', { class: 'panel' }, muted('Working out the plan…'));
  });
  const waits = bench && (isBusy(bench) || bench.queue?.length > 0);
  if (byId('start')) draw(byId('start'), Boolean(waits), () => (waits ? 'Add to the queue' : 'Start'));
}

function planPanel(preview) {
  async function start({ elements }) {
    if (!await command('submit', { submission: { ...preview.submission, check_override: elements.override?.value.trim() } })) return;
    file = plan = null;
    location.assign(link('live'));
  }
  return form({ class: 'panel plan' }, start,
    el('header', {}, planTitle(preview), planFigures(preview), submit('', { id: 'start' })),
    el('div', { class: 'fields' }, nameField({ required: false }), button('Edit it in the form', () => describe(preview.campaign))),
    planCautions(preview), planTests(preview));
}
