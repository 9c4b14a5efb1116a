// The form for the day's measurement of a liquid, which shows each figure against its target as it is typed.

import { command } from './commands.js';
import { chip, el, field, form, muted, submit } from './dom.js';
import { fixed, parseNumber } from './format.js';
import { nameField } from './operator.js';

const columns = [['freq_mhz', 'Frequency, MHz'], ['permittivity', 'Permittivity'], ['conductivity_s_m', 'Conductivity, S/m']];
const maxOffered = 12;

function targetAt(targets, mhz, key) {
  const above = targets.findIndex(t => t.freq_mhz >= mhz);
  if (above <= 0) return targets.at(above)[key];
  const [low, high] = [targets[above - 1], targets[above]];
  return low[key] + (high[key] - low[key]) * (mhz - low.freq_mhz) / (high.freq_mhz - low.freq_mhz);
}

function offTarget(value, target) {
  const percent = 100 * (value / target - 1);
  const [word, tone] = Math.abs(percent) > 10 ? [', too far', 'bad'] : Math.abs(percent) > 5 ? [', over 5 %', 'warn'] : ['', 'good'];
  return chip(`${percent >= 0 ? '+' : ''}${fixed(percent)} %${word}`, tone);
}

export function liquidForm({ liquids, targets }, onSaved) {
  const body = el('tbody');
  const saved = el('p', { role: 'status' });
  const inputsOf = row => [...row.querySelectorAll('input')];

  function judge(row) {
    const [mhz, ...values] = inputsOf(row).map(input => parseNumber(input.value));
    row.querySelectorAll('.target').forEach((cell, i) => {
      const target = mhz > 0 && targetAt(targets, mhz, columns[i + 1][0]);
      cell.replaceChildren(...(target ? [`${target.toFixed(i + 1)} `, values[i] > 0 ? offTarget(values[i], target) : ''] : []));
    });
  }

  function addRow(texts = []) {
    const cell = i => el('td', {}, el('input', { type: 'text', inputmode: 'decimal', value: texts[i], 'aria-label': columns[i][1], name: columns[i][0] }));
    const row = el('tr', { oninput: () => judge(row) }, cell(0), cell(1), el('td', { class: 'target' }), cell(2), el('td', { class: 'target' }));
    body.append(row);
    judge(row);
    return row;
  }

  function offer() {
    const { points } = liquids[choice.selectedIndex];
    body.replaceChildren();
    for (const p of points.length <= maxOffered ? points : [{}, {}, {}]) addRow([p.freq_mhz]);
  }

  // Rows from a spreadsheet take the place of those offered.
  function paste(event) {
    const rows = event.clipboardData.getData('text').split('\n').map(line => line.trim().split(/[\s;]+|,(?=.*\.)|(?<=\..*),/))
      .filter(cells => cells.length > 1 && !Number.isNaN(parseNumber(cells[0])));
    if (rows.length === 0) return;
    event.preventDefault();
    if (rows.some(cells => cells.length !== columns.length)) {
      saved.textContent = 'Paste three columns: frequency, permittivity and conductivity.';
      return;
    }
    body.replaceChildren();
    rows.forEach(cells => addRow(cells));
  }

  async function save({ elements }) {
    const filled = [...body.rows].map(inputsOf).filter(inputs => inputs.slice(1).some(input => input.value.trim()));
    const wrong = [...filled.flat(), elements.temperature, ...(elements.depth.value.trim() ? [elements.depth] : [])]
      .find(input => Number.isNaN(parseNumber(input.value)));
    saved.textContent = wrong ? 'That is no number.' : filled.length === 0 ? 'Fill in at least one row.' : '';
    wrong?.focus();
    const points = filled.map(inputs => Object.fromEntries(inputs.map(input => [input.name, parseNumber(input.value)])));
    const liquid = {
      name: liquids[choice.selectedIndex].name, temperature_c: parseNumber(elements.temperature.value),
      depth_mm: parseNumber(elements.depth.value) || 0, points,
    };
    if (saved.textContent || !await command('liquid', { liquid })) return;
    saved.textContent = 'Saved. It holds from the next start of a run, and needs new system checks.';
    onSaved();
  }

  const choice = el('select', { onchange: offer }, liquids.map(l => el('option', {}, l.name)));
  offer();
  return form({ class: 'stack', id: 'liquid-form' }, save,
    el('div', { class: 'fields' }, field('Liquid', choice, 'text'),
      field('Temperature, °C', el('input', { type: 'text', name: 'temperature', inputmode: 'decimal', required: true })),
      field('Depth, mm', el('input', { type: 'text', name: 'depth', inputmode: 'decimal', placeholder: 'as before' })), nameField()),
    muted('Type the rows that were measured, or paste three columns from a spreadsheet. Empty rows are left out.'),
    el('div', { class: 'table' }, el('table', { onpaste: paste },
      el('thead', {}, el('tr', {}, [columns[0][1], columns[1][1], 'Its target', columns[2][1], 'Its target'].map(h => el('th', { scope: 'col' }, h)))),
      body)),
    el('div', { class: 'actions' }, submit('Save the measurement'),
      el('button', { type: 'button', onclick: () => inputsOf(addRow())[0].focus() }, 'Add a row'), saved));
}
