// The test matrix: a table for each radio, with positions down and channels across.

import { draw, el } from './dom.js';
import { against, placeName, radioName, reported, testKey, testName } from './format.js';

const statusWords = { pending: 'to do', conditional: 'if needed' };

const idleStatuses = ['excluded', 'reduced', 'conditional'];

const statusWord = row => statusWords[row.status] ?? row.status;

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

// Draws only the radios whose tests have changed. choose(key) is called for a click on a test.
// part is set where the campaign is shared with other benches.
export function drawMatrix(container, assessment, choose, part) {
  const order = new Map(assessment.positions.map((p, i) => [p.position, i]));
  const rank = row => order.get(row.position) ?? order.size;
  // Rows come in the order of scanning, which would make the tables jump about.
  const rows = [...assessment.tests].sort((a, b) =>
    rank(a) - rank(b) || a.position.localeCompare(b.position) || a.repeat - b.repeat || a.freq_mhz - b.freq_mhz);
  const radios = [...groupBy(rows, radioName)].sort(([a], [b]) => a.localeCompare(b, undefined, { numeric: true }));
  const excluded = tests => tests.every(row => row.status === 'excluded');
  // In a large campaign most modes are never scanned. They come last, and closed.
  const elsewhere = ([{ radio }]) => Boolean(part) && !part.radios.includes(radio);
  const idle = tests => elsewhere(tests) || (radios.length > 12 ? tests.every(row => idleStatuses.includes(row.status)) : excluded(tests));
  radios.sort(([, a], [, b]) => idle(a) - idle(b));
  draw(container, radios.map(([name, tests]) => [name, idle(tests)]), () =>
    radios.map(([, tests]) => el('details', { class: 'radio', open: !idle(tests) })));
  radios.forEach(([name, tests], i) => draw(container.children[i], tests, () => [
    el('summary', { 'data-key': name }, el('b', {}, name),
      el('span', { class: 'muted' }, elsewhere(tests) ? 'on another bench' : excluded(tests) ? 'excluded by its power' : tally(tests))),
    radioTable(tests, choose),
  ]));
}

function tally(tests) {
  const open = tests.filter(row => row.status in statusWords).length;
  return `${tests.length - open} of ${tests.length} settled`;
}

function radioTable(tests, choose) {
  const column = row => `${row.channel} ${row.freq_mhz}`;
  const channels = [...groupBy(tests, column).values()].map(([first]) => first).sort((a, b) => a.freq_mhz - b.freq_mhz);
  const table = el('div', { class: 'table' }, el('table', { onkeydown: moveFocus },
    el('thead', {}, el('tr', {}, el('th', { scope: 'col' }, 'Channel'),
      channels.map(c => el('th', { scope: 'col', title: `${c.freq_mhz} MHz` }, c.channel)),
      el('th', { scope: 'col', class: 'limit' }, 'Limit'))),
    el('tbody', {}, [...groupBy(tests, placeName)].map(([name, rows]) => el('tr', {},
      el('th', { scope: 'row' }, name),
      channels.map(c => el('td', {}, rows.filter(row => column(row) === column(c)).map(row => cell(row, choose)))),
      el('td', { class: 'limit', title: `W/kg over ${rows[0].mass_g} g` }, rows[0].limit_w_kg))))));
  // Tab goes from radio to radio, and the arrows from test to test.
  table.querySelector('.cell').tabIndex = 0;
  return table;
}

function cell(row, choose) {
  const value = reported(row);
  const sign = row.over_limit ? '▲' : row.below_detection ? '<' : row.status === 'estimated' ? '≈' : '';
  const text = value == null ? statusWord(row) : `${sign}${against(value, row.limit_w_kg)}`;
  const outcome = value == null ? text
    : `${row.status}, ${against(value, row.limit_w_kg)} W/kg, ${row.over_limit ? 'over' : 'within'} the limit of ${row.limit_w_kg}`;
  return el('button', {
    type: 'button', tabindex: -1, class: `cell ${row.status} ${row.over_limit ? 'over' : ''}`, 'data-key': testKey(row),
    'aria-label': `${testName(row)}: ${outcome}`, title: row.reason,
    style: { '--share': `${Math.min(100, 100 * (value ?? 0) / row.limit_w_kg)}%` },
    onclick: () => choose(testKey({ ...row, position: row.served_by ?? row.position })),
  }, text);
}

// Left and right go from test to test, and up and down keep to a channel.
function moveFocus(event) {
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!step || !event.target.matches('.cell')) return;
  const columnOf = button => button.parentElement.cellIndex;
  const cells = [...event.currentTarget.closest('.matrix').querySelectorAll('details[open] .cell')]
    .filter(button => ['ArrowLeft', 'ArrowRight'].includes(event.key) || columnOf(button) === columnOf(event.target));
  cells[cells.indexOf(event.target) + step]?.focus();
  event.preventDefault();
}

// Marks the one cell that has this key, without drawing the matrix again. Returns it if the mark has moved.
export function markCell(container, mark, key) {
  const cells = [...container.querySelectorAll('.cell')];
  const [was, now] = [cells.find(c => c.classList.contains(mark)), cells.find(c => c.dataset.key === key)];
  if (was === now) return null;
  was?.classList.remove(mark);
  now?.classList.add(mark);
  return now;
}
