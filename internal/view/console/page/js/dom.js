// Builds the page's elements. Strings become text nodes, so no user's text is ever read as HTML.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice('on'.length), value);
    else if (name === 'style') for (const entry of Object.entries(value)) element.style.setProperty(...entry);
    else if (value === true) element.setAttribute(name, '');
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  element.append(...present(children));
  return element;
}

const present = children => [children].flat(Infinity).filter(child => child !== false && child != null && child !== '');

export const el = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

export const byId = id => document.getElementById(id);

const drawn = new WeakMap();

// Fills a container with build(), unless `inputs` are those of last time: an element that is left
// alone keeps its focus, its selection and a click in progress. Returns whether it drew.
export function draw(container, inputs, build) {
  const key = JSON.stringify(inputs);
  if (drawn.get(container) === key) return false;
  drawn.set(container, key);
  const keyed = () => [...container.querySelectorAll('[data-key]')];
  const focused = container.contains(document.activeElement) && document.activeElement.dataset.key;
  const open = new Map(keyed().filter(e => e.tagName === 'DETAILS').map(e => [e.dataset.key, e.open]));
  container.replaceChildren(...present(build()));
  for (const element of keyed()) {
    if (open.has(element.dataset.key)) element.open = open.get(element.dataset.key);
    if (element.dataset.key === focused) element.focus({ preventScroll: true });
  }
  return true;
}

// A tone is good, warn, bad or busy. Words always say the same as the colour.
export const chip = (text, tone = '') => el('span', { class: `chip ${tone}` }, text);

export const list = (items, kind = '') => items?.length > 0 && el('ul', { class: kind }, items.map(item => el('li', {}, item)));

export const figure = (label, value, note, tone = '') =>
  el('div', { class: `figure ${tone}` }, el('span', { class: 'label' }, label), el('strong', {}, value), note && el('small', {}, note));

export const table = (headings, rows) => el('div', { class: 'table', tabindex: 0 }, el('table', {},
  el('thead', {}, el('tr', {}, headings.map(heading => (heading ? el('th', { scope: 'col' }, heading) : el('td'))))),
  el('tbody', {}, rows.map(cells => el('tr', {}, cells.map(cell => el('td', {}, cell)))))));

export const panel = (title, ...content) => el('section', { class: 'panel' }, el('h2', {}, title), content);

export const muted = text => el('p', { class: 'muted' }, text);

export const fold = (title, items) =>
  items?.length > 0 && el('details', { 'data-key': title }, el('summary', {}, `${title} (${items.length})`), list(items));

export const marks = ({ simulated, screening, scope }) => [
  scope === 'partial' && chip('Partial scope', 'mark'), simulated && chip('Simulated', 'mark'), screening && chip('Screening', 'mark'),
];

export const field = (label, control, kind = '') => el('label', { class: `field ${kind}` }, el('span', {}, label), control);

// A form that sends nothing by itself. Its buttons are off while act(form) is at work.
export const form = (attributes, act, ...children) => el('form', {
  ...attributes,
  async onsubmit(event) {
    event.preventDefault();
    const buttons = [...this.querySelectorAll('button[type=submit]')];
    if (buttons.some(button => button.disabled)) return;
    for (const button of buttons) button.disabled = true;
    try {
      await act(this);
    } finally {
      for (const button of buttons) button.disabled = false;
    }
  },
}, children);

export const submit = (label, attributes = {}) => el('button', { type: 'submit', class: 'primary', ...attributes }, label);

// A button that is off while its work goes on.
export const button = (label, act, attributes = {}) => el('button', {
  type: 'button', ...attributes,
  async onclick(event) {
    this.disabled = true;
    try {
      await act(event);
    } finally {
      this.disabled = false;
    }
  },
}, label);
