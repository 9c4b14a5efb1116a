// A campaign's form beside its plan, which is made anew as the form changes. A new campaign and an amendment share it.

import { postPlan } from './api.js';
import { el, list, muted } from './dom.js';
import { campaignForm, focusField, labelOf, titleOf } from './fields.js';
import { capital } from './format.js';
import { place } from './state.js';
import { tablesForm } from './tables.js';

const typingMS = 350;

// draft is { campaign, tables, remeasure }. query() goes with each plan, and show(preview) gives its elements.
// onState(preview) is told null while the plan on show is not that of the form.
export function editor(schema, draft, { query, show, onState }) {
  const plan = el('div', { class: 'outcome stack' }, muted('Working out the plan…'));
  let timer;
  let request;

  async function replan() {
    request = new AbortController();
    const { signal } = request;
    try {
      const preview = await postPlan(place().bench, { ...draft, campaign: JSON.stringify(draft.campaign) }, query(), signal);
      if (signal.aborted) return;
      const reason = plan.querySelector('[name=override]')?.value;
      plan.replaceChildren(...[show(preview)].flat(Infinity).filter(Boolean));
      if (reason) plan.querySelector('[name=override]')?.setAttribute('value', reason);
      onState(preview);
    } catch (error) {
      if (signal.aborted) return;
      plan.replaceChildren(el('h2', {}, 'Still to put right'),
        el('div', { class: 'error faults' }, list(error.message.split('\n').map(line => fault(line, draft.campaign, fields)))),
        error.status ? '' : el('button', { type: 'button', onclick: onEdit }, 'Try again'));
    }
    plan.ariaBusy = false;
  }

  function onEdit() {
    request?.abort();
    clearTimeout(timer);
    plan.ariaBusy = true;
    onState(null);
    timer = setTimeout(replan, typingMS);
  }

  const fields = el('div', { class: 'stack' }, campaignForm(schema, draft.campaign, onEdit), tablesForm(draft.campaign, draft.tables, onEdit));
  replan();
  return { fields, plan, onEdit };
}

// A fault begins with its key, as in radios[2].tune_up_dbm. That becomes a link to the field, in the form's words.
function fault(line, campaign, fields) {
  const [, path, text] = line.match(/^campaign:\d+: ([a-z][\w.[\]]*): (.*)/) ?? [];
  if (!path) return capital(line.replace(/^campaign:\d+: /, ''));
  let at = campaign;
  const names = [...path.matchAll(/\[(\d+)\]|[^.[]+/g)].map(([key, index]) => {
    at = at?.[index ?? key];
    return index ? typeof at === 'object' && titleOf(at, Number(index)) : labelOf(key);
  });
  return [
    el('button', { type: 'button', class: 'link', onclick: () => focusField(fields, path) }, names.filter(Boolean).join(' › ')),
    `: ${text.replace('missing; add this key with a value', 'fill this in')}`,
  ];
}
