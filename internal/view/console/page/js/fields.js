// The form of a campaign, made from its JSON Schema. It changes the campaign in place, and calls onEdit after each change.

import { el, field } from './dom.js';
import { capital, parseNumber } from './format.js';

// These are shown even when empty. Every other key is shown once it has a value, or has been added.
const usualKeys = {
  Campaign: ['rules', 'report_number', 'device', 'radios', 'positions', 'simultaneous'],
  Device: ['name', 'category', 'size_mm', 'applicant', 'manufacturer', 'model', 'serial', 'approvals', 'antennas'],
  Radio: ['name', 'technology', 'band', 'tune_up_dbm', 'antenna', 'channels'],
  Mode: ['name', 'tune_up_dbm'],
  Channel: ['channel', 'freq_mhz', 'conducted_dbm'],
  Position: ['name', 'exposure', 'face', 'separation_mm'],
  Power: ['antenna', 'state', 'tune_up_dbm'],
};
// The power tables have a panel of their own.
const hiddenKeys = ['format', 'conducted_file', 'tune_up_file'];

const units = { mm: 'mm', mhz: 'MHz', khz: 'kHz', dbm: 'dBm', dbi: 'dBi', db: 'dB', ms: 'ms', s: 's', kg: 'kg', mw: 'mW' };
const words = { freq: 'frequency', kdb: 'KDB', mpe: 'MPE', tdd: 'TDD', rb: 'RB', mimo: 'MIMO', scs: 'subcarrier spacing', rss102: 'RSS-102' };
const labels = {
  simultaneous: 'Radios that transmit together', tune_up_dbm: 'Tune-up limit, dBm', band_mhz: 'Band edges, MHz', serial: 'Serial number',
  positions: 'Positions, if not those that the rules give', w_m2: 'Density, W/m²', powers: 'Powers by antenna and state',
};
const itemNames = { simultaneous: 'set', positions: 'position', accessories: 'accessory', time_averaging: 'sequence', incident_density: 'result' };
const partNames = { size_mm: ['length', 'width', 'thickness'], position_mm: ['x', 'y', 'z'], band_mhz: ['from', 'to'] };

export function labelOf(key) {
  const parts = key.split('_');
  const unit = parts.length > 1 && units[parts.at(-1)];
  const name = capital(parts.slice(0, unit ? -1 : undefined).map(part => words[part] ?? part).join(' '));
  return labels[key] ?? (unit ? `${name}, ${unit}` : name);
}

export const titleOf = (item, index) => [item.name, item.radios?.join(' + '), item.requirement, item.antenna, item.state]
  .filter(Boolean).slice(0, item.name ? 1 : 2).join(', ') || `No. ${index + 1}`;

// What is no number is sent as text, so that the plan says what is wrong with it.
const numberOf = text => (text.trim() === '' ? undefined : Number.isNaN(parseNumber(text)) ? text : parseNumber(text));

const isEmpty = value => value == null || value === '' || value.length === 0;

export function campaignForm(schema, campaign, onEdit) {
  const resolve = rule => (rule.$ref ? { ...schema.$defs[rule.$ref.split('/').at(-1)], type: 'object', kind: rule.$ref.split('.').at(-1) } : rule);
  const isGroup = rule => Boolean(rule.$ref || rule.items?.$ref);

  function set(owner, key, value) {
    if (isEmpty(value)) delete owner[key];
    else owner[key] = value;
    onEdit();
  }

  function objectFields(owner, rule, path) {
    const all = Object.keys(rule.properties).filter(key => !hiddenKeys.includes(key));
    const shown = new Set([...usualKeys[rule.kind] ?? [], ...rule.required ?? [], ...all.filter(key => key in owner)]);
    const [plain, groups] = [el('div', { class: 'fields' }), el('div', { class: 'groups' })];
    const more = el('select', { class: 'more', 'aria-label': 'Add a setting', 'data-path': `${path}+`, onchange() {
      const key = this.value;
      this.selectedOptions[0].remove();
      this.value = '';
      show(key).querySelector('input, select, button').focus();
    } }, el('option', { value: '' }, 'Add a setting…'), all.filter(key => !shown.has(key)).map(key => el('option', { value: key }, labelOf(key))));
    function show(key) {
      const [own, at] = [rule.properties[key], path ? `${path}.${key}` : key];
      const made = isGroup(own) ? group(owner, key, own, at) : entry(owner, key, own, at);
      if (isGroup(own)) groups.append(made);
      else plain.insertBefore(made, more.parentNode ? more : null);
      return made;
    }
    shown.forEach(show);
    if (more.length > 1) plain.append(more);
    return [plain, groups];
  }

  function entry(owner, key, rule, path) {
    const help = rule.description && el('small', { class: 'help' }, rule.description.replaceAll('`', ''));
    if (rule.items?.enum || rule.maxItems) {
      const parts = rule.maxItems ? numbers(owner, key, rule.maxItems, path) : ticks(owner, key, rule.items.enum);
      return el('fieldset', { class: 'field parts', 'data-path': path }, el('legend', {}, labelOf(key)), el('div', {}, parts), help);
    }
    const made = field(labelOf(key), control(owner, key, rule, path), rule.type === 'string' || rule.type === 'array' ? 'text' : '');
    if (help) made.append(help);
    return made;
  }

  function control(owner, key, rule, path) {
    const choices = rule.enum?.map(value => [value, value]) ?? (rule.type === 'boolean' && [[true, 'yes'], [false, 'no']]);
    if (choices) {
      if (owner[key] != null && !choices.some(([value]) => value === owner[key])) choices.push([owner[key], owner[key]]);
      return el('select', { 'data-path': path, onchange: ({ target }) => set(owner, key, choices[target.selectedIndex - 1]?.[0]) },
        el('option', { value: '' }, '—'), choices.map(([value, label]) => el('option', { value: String(value), selected: value === owner[key] }, label)));
    }
    const read = (text, type) => (type === 'string' ? text.trim() : numberOf(text));
    const parse = text => (rule.items ? text.split(';').map(part => read(part, rule.items.type)).filter(part => !isEmpty(part))
      : read(text, rule.type));
    return el('input', {
      type: 'text', 'data-path': path, value: [owner[key] ?? ''].flat().join('; '), autocomplete: 'off', spellcheck: 'false',
      placeholder: rule.items && 'one; another', oninput: ({ target }) => set(owner, key, parse(target.value)),
    });
  }

  function numbers(owner, key, length, path) {
    const inputs = Array.from({ length }, (_, i) => el('input', {
      type: 'text', 'data-path': `${path}[${i}]`, value: owner[key]?.[i], autocomplete: 'off',
      placeholder: partNames[key]?.[i], 'aria-label': `${labelOf(key)}: ${partNames[key]?.[i] ?? i + 1}`,
      oninput() {
        const values = inputs.map(input => numberOf(input.value));
        set(owner, key, values.every(isEmpty) ? undefined : values.map(value => value ?? ''));
      },
    }));
    return inputs;
  }

  const ticks = (owner, key, choices) => choices.map(choice => el('label', { class: 'tick' }, el('input', {
    type: 'checkbox', checked: Boolean(owner[key]?.includes(choice)),
    onchange: ({ target }) => set(owner, key, choices.filter(c => (c === choice ? target.checked : owner[key]?.includes(c)))),
  }), choice));

  function group(owner, key, rule, path) {
    const box = el('fieldset', { class: 'group', 'data-path': path });
    const legend = el('legend', {}, labelOf(key));
    if (rule.$ref) {
      owner[key] ??= {};
      box.append(legend, ...objectFields(owner[key], resolve(rule), path));
      return box;
    }
    const noun = itemNames[key] ?? key.replaceAll('_', ' ').replace(/s$/, '');
    function redraw(opened) {
      const items = owner[key] ?? [];
      const change = (next, open) => {
        set(owner, key, next);
        redraw(open);
        (open ? [...box.children].at(-2).querySelector('input, select') : box.lastChild).focus();
      };
      box.replaceChildren(legend, ...items.map((item, i) => itemBox(item, resolve(rule.items), `${path}[${i}]`, {
        title: () => titleOf(item, i), isOpen: item === opened || items.length === 1, noun, remove: () => change(items.toSpliced(i, 1)),
      })), el('button', { type: 'button', class: 'add', 'data-path': `${path}+`, onclick() {
        const item = {};
        change([...items, item], item);
      } }, `Add ${/^[aeiou]/.test(noun) ? 'an' : 'a'} ${noun}`));
    }
    redraw();
    return box;
  }

  // A closed item gets its fields only when it is opened, since a phone has thousands.
  function itemBox(item, rule, path, { title, isOpen, noun, remove }) {
    const removal = el('button', { type: 'button', class: 'link remove', onclick: remove }, `Remove this ${noun}`);
    if (!rule.properties.name && !Object.values(rule.properties).some(isGroup)) {
      const [plain] = objectFields(item, rule, path);
      plain.append(removal);
      return el('div', { class: 'item', 'data-path': path }, plain);
    }
    const summary = el('summary', {}, title());
    const box = el('details', { class: 'item', 'data-path': path, open: isOpen, oninput: () => summary.replaceChildren(title()) }, summary);
    const fill = () => box.open && box.children.length === 1 && box.append(...objectFields(item, rule, path), removal);
    box.addEventListener('toggle', fill);
    fill();
    return box;
  }

  return objectFields(campaign, resolve(schema), '');
}

// Opens the items around a key's field, and gives that the focus. A key with no field gives way to its nearest parent.
export function focusField(container, path) {
  let nearest = null;
  for (const { index, 0: part } of path.matchAll(/\[\d+\]|[^.[]+/g)) {
    const found = container.querySelector(`[data-path="${CSS.escape(path.slice(0, index + part.length))}"]`);
    nearest = found ?? nearest;
    if (found?.tagName === 'DETAILS' && !found.open) {
      found.open = true;
      found.dispatchEvent(new Event('toggle'));
    }
  }
  (nearest?.matches('input, select') ? nearest : nearest?.querySelector('input, select, button'))?.focus();
}
