// The view in which a new device is described.

import { getTemplates } from './api.js';
import { command } from './commands.js';
import { button, byId, draw, el, field, form, muted, panel, submit } from './dom.js';
import { editor } from './editor.js';
import { nameField } from './operator.js';
import { planCautions, planFigures, planTests, planTitle } from './plan.js';
import { resource } from './resource.js';
import { changed, link } from './state.js';
import { recall, remember } from './stored.js';

export const templatesOf = resource(getTemplates, Infinity);

// { id, campaign, tables }. What is typed or pasted outlasts a reload; a table from a file must be chosen again.
let draft = restore();
let isEdited = Boolean(draft);
byId('describe').addEventListener('input', () => isEdited = true);

function restore() {
  try {
    const { campaign, tables } = JSON.parse(recall('draft'));
    return { id: 0, campaign, tables: new Map(tables) };
  } catch {
    return null;
  }
}

const keep = () => remember('draft', JSON.stringify(draft && {
  campaign: draft.campaign, tables: [...draft.tables].filter(([, content]) => typeof content === 'string'),
}));

export const hasDraft = () => Boolean(draft);

export function describe(campaign, tables = {}) {
  if (draft && isEdited && !confirm('Discard the campaign that you have begun to describe?')) return;
  isEdited = false;
  draft = { id: Date.now(), campaign, tables: new Map(Object.entries(tables)) };
  keep();
  location.assign(link('describe'));
}

export async function describeTemplate(name) {
  const { campaign, tables } = (await getTemplates()).examples[name] ?? { campaign: { rules: 'fcc-kdb447498', device: {}, radios: [{}] } };
  describe(campaign, tables);
}

export function drawDescribe({ at, control }) {
  const { value: templates, error } = templatesOf(at.bench);
  draw(byId('describe'), [draft?.id, Boolean(templates), error, at.bench, control], () => {
    if (!control) return panel('New campaign', muted('This console only watches.'));
    if (!draft) return panel('New campaign', el('a', { href: link('queue') }, 'Choose a template'));
    return templates ? page(templates.schema) : panel('New campaign', muted(error ?? 'Loading…'));
  });
}

function page(schema) {
  let preview = null;
  const strategy = el('select', { onchange: () => onEdit() },
    ['smart', 'fixed', 'screen'].map(name => el('option', { value: name }, name === 'screen' ? 'screen, never a pass' : name)));
  const go = submit('Start, or add to the queue', { id: 'start-draft', 'aria-disabled': 'true' });
  const save = button('Save as a file', () => el('a', {
    href: URL.createObjectURL(new Blob([preview ? preview.submission.campaign : JSON.stringify(draft.campaign)])), download: 'campaign.json',
  }).click());
  const { fields, plan, onEdit } = editor(schema, draft, {
    query: () => ({ strategy: strategy.value }),
    show: p => [el('header', {}, planTitle(p), planFigures(p)), planCautions(p), planTests(p)],
    onState(p) {
      preview = p;
      go.ariaDisabled = !p;
      keep();
    },
  });
  async function start({ elements }) {
    if (!preview || !await command('submit', { submission: { ...preview.submission, check_override: elements.override?.value.trim() } })) return;
    draft = null;
    keep();
    location.assign(link('live'));
    changed();
  }
  return [
    panel('Describe the device', fields),
    form({ class: 'panel plan side', 'aria-label': 'The plan' }, start,
      el('div', { class: 'fields' }, nameField(), field('Strategy', strategy)), el('div', { class: 'actions' }, go, save), plan),
  ];
}
