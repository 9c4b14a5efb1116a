// The power tables of a campaign in the form: each is pasted, or taken from a file.

import { el, field, muted } from './dom.js';

const slots = [['conducted_file', 'Conducted powers'], ['tune_up_file', 'Tune-up limits']];
const maxBytes = 15 << 20;

// Changes the campaign and its tables, a Map by file name, in place.
export function tablesForm(campaign, tables, onEdit) {
  const box = el('fieldset', { class: 'group', id: 'tables' });
  const isShared = () => Boolean(campaign.conducted_file) && campaign.tune_up_file === campaign.conducted_file;

  function put(key, name, content) {
    const keys = key === 'conducted_file' && isShared() ? slots.map(([k]) => k) : [key];
    tables.delete(campaign[key]);
    for (const k of keys) campaign[k] = content ? name : undefined;
    if (content) tables.set(name, content);
    onEdit();
  }

  function slot([key, label]) {
    const content = tables.get(campaign[key]);
    const isFile = content != null && typeof content !== 'string';
    const problem = el('p', { class: 'error', hidden: true, role: 'alert' });
    const upload = el('input', { type: 'file', accept: '.csv,.tsv,.txt,.xlsx', 'data-path': `${key}+`, async onchange() {
      const [file] = this.files;
      problem.hidden = !(file?.size > maxBytes);
      problem.textContent = `That file is over the limit of ${maxBytes >> 20} MiB.`;
      if (!file || !problem.hidden) return;
      // The two tables may well have files of one name.
      const taken = slots.some(([k]) => k !== key && campaign[k] === file.name) && !isShared();
      put(key, taken ? `second-${file.name}` : file.name, await file.arrayBuffer());
      redraw();
    } });
    return el('div', { class: 'stack' },
      isFile ? el('p', {}, el('b', {}, `${label}: `), campaign[key], ' ', el('button', { type: 'button', class: 'link', onclick() {
        put(key);
        redraw();
      } }, 'Remove'))
        : field(`${label}: paste the cells, with their headings`, el('textarea', {
          rows: 5, wrap: 'off', spellcheck: 'false', 'data-path': key,
          oninput({ target }) {
            put(key, `pasted ${label.toLowerCase()}`, target.value.trim() && target.value);
            shared.disabled = !campaign.conducted_file;
          },
        }, content), 'wide'),
      field('Or take them from a file', upload, 'wide'), problem);
  }

  const shared = el('input', { type: 'checkbox', id: 'shared-table', onchange() {
    if (this.checked) tables.delete(campaign.tune_up_file);
    campaign.tune_up_file = this.checked ? campaign.conducted_file : undefined;
    onEdit();
    redraw();
    this.focus();
  } });

  function redraw() {
    Object.assign(shared, { checked: isShared(), disabled: !campaign.conducted_file });
    box.replaceChildren(el('legend', {}, 'Power tables'),
      muted('Without them, each radio gives its tune-up limit above, and the bench measures the conducted powers.'), slot(slots[0]),
      el('label', { class: 'tick' }, shared, 'That table has the tune-up limits too'), isShared() ? '' : slot(slots[1]));
  }
  redraw();
  return box;
}
