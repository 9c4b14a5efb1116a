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

export const table = (headings, rows) => el('div', { class: 'table' }, el('table', {},
  el('thead', {}, el('tr', {}, headings.map(heading => el('th', { scope: 'col' }, heading)))),
  el('tbody', {}, rows.map(cells => el('tr', {}, cells.map(cell => el('td', {}, cell)))))));

export const panel = (title, ...content) => el('section', { class: 'panel' }, el('h2', {}, title), content);

export const muted = text => el('p', { class: 'muted' }, text);

export const fold = (title, items) =>
  items?.length > 0 && el('details', { 'data-key': title }, el('summary', {}, `${title} (${items.length})`), list(items));

export const marks = ({ simulated, screening, scope }) => [
  scope === 'partial' && chip('Partial scope', 'mark'), simulated && chip('Simulated', 'mark'), screening && chip('Screening', 'mark'),
];
