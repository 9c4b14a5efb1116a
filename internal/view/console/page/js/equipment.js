// The health of the instruments, and the ages of calibrations and system checks: a line under the run, and a view.

import { getEquipment } from './api.js';
import { queueChecks } from './commands.js';
import { button, byId, chip, draw, el, muted, panel, table } from './dom.js';
import { ago, capital, count, fixed, moment, sar } from './format.js';
import { liquidForm } from './liquid.js';
import { resource, turnOf } from './resource.js';
import { changed, link } from './state.js';

const equipmentOf = resource(getEquipment);
const soonDays = 30;
// The liquids that this page has saved, after each of which the equipment is read again.
let saves = 0;

// These are also the names by which the drivers' errors begin.
const roles = { robot: 'robot', readout: 'probe readout', power_meter: 'power meter', generator: 'signal generator',
  tester: 'radio tester' };

function instruments({ bench, stale }) {
  const cause = ['held', 'stopped'].includes(bench?.state) ? bench.cause ?? '' : '';
  return (bench?.instruments ?? []).map(({ role, identity, fault }) => {
    const name = roles[role] ?? role;
    const trouble = fault || (cause.includes(`${name} at `) ? cause : '');
    return { name: capital(name), identity, trouble, word: stale ? 'Unknown' : trouble ? 'Fault' : 'Answered',
      tone: stale ? '' : trouble ? 'bad' : 'good' };
  });
}

function validity({ days_left: days }) {
  if (days == null) return ['no date', ''];
  if (days < 0) return [`expired ${count(-days, 'day')} ago`, 'bad'];
  return [`${count(days, 'day')} left`, days < soonDays ? 'warn' : 'good'];
}

function soundness(check) {
  if (!check.passed) return ['failed', 'bad'];
  return check.current ? ['passed', 'good'] : ['passed, no longer current', 'warn'];
}

export function drawHealth(s) {
  const { value, error } = equipmentOf(s.at.bench, `${turnOf(s)} ${saves}`);
  const [probe, check] = [value?.certificates[0], value?.checks[0]];
  const next = s.bench?.queue?.[0];
  const items = s.past ? [] : [
    ...instruments(s).map(i => [i.trouble ? `${i.name}: fault` : i.name, i.tone]),
    error && !s.stale && ['Calibration and checks cannot be read', 'bad'],
    probe && [`Calibration: ${validity(probe)[0]}`, validity(probe)[1]],
    probe && (check ? [`System check at ${check.freq_mhz} MHz: ${soundness(check)[0]}, ${ago(check.age_seconds)}`, soundness(check)[1]]
      : ['System check: none', s.bench?.simulated ? '' : 'warn']),
  ].filter(Boolean);
  draw(byId('health'), [items, next, s.at.bench], () => [
    items.map(([text, tone]) => el('a', { href: link('equipment'), tabindex: -1 }, el('span', { class: `dot ${tone}` }), text)),
    next && el('a', { href: link('queue'), class: 'next' }, `Next: ${next.title}`),
  ]);
}

export function drawEquipment(s) {
  const { value, error } = equipmentOf(s.at.bench, `${turnOf(s)} ${saves}`);
  const found = instruments(s);
  const mayCheck = s.control && !s.stale && !s.bench.no_queue;
  const mayEnter = s.control && value?.liquids.length > 0;
  byId('liquid').hidden = !mayEnter;
  if (mayEnter) {
    draw(byId('liquid-entry'), [s.at.bench, value.liquids.map(l => l.name)], () => liquidForm(value, () => {
      saves++;
      changed();
    }));
  }
  draw(byId('liquids'), value?.liquids, () => value?.liquids.length > 0 && panel('Liquids',
    table(['Liquid', 'Measured', 'Temperature', 'Depth', 'Entered by'], value.liquids.map(l =>
      [l.name, l.measured ? `${l.measured}, ${l.age_days === 0 ? 'today' : `${count(l.age_days, 'day')} ago`}` : 'no date',
        `${l.temperature_c} °C`, `${l.depth_mm} mm`, l.by ?? 'the bench file']))));
  draw(byId('inventory'), [value, error, found, mayCheck], () => [
    error && el('p', { class: 'panel error' }, error),
    panel('Instruments', found.length === 0 ? muted('They are opened, and name themselves, when a run starts.')
      : table(['Instrument', 'At the last start of a run', 'Identity or fault'],
        found.map(i => [i.name, chip(i.word, i.tone), i.trouble || i.identity]))),
    value && [
      panel('System checks', value.checks.length === 0 ? muted('None is on record.') : checksTable(value.checks)),
      panel('Calibration', value.run && muted(`As recorded in run ${value.run}.`),
        value.certificates.length === 0 ? muted('It is known here once the bench has started a run.')
          : certificatesTable(value.certificates, mayCheck)),
    ],
  ]);
}

const offTarget = (value, target) => value > 0 && `${sar(value)} (${value >= target ? '+' : ''}${fixed(100 * (value / target - 1))} %)`;

const checksTable = checks => table(['Frequency', 'Outcome', 'When', '1 g, W/kg for 1 W', '10 g', ''], checks.map(c => [
  `${c.freq_mhz} MHz`, [chip(...soundness(c)), !c.passed && muted(c.reason)], `${moment(c.time)}, ${ago(c.age_seconds)}`,
  offTarget(c.sar_1g, c.target_1g), offTarget(c.sar_10g, c.target_10g),
  el('a', { href: link('live', { run: c.run }), 'data-key': c.run }, 'Scan'),
]));

const certificatesTable = (certificates, mayCheck) => table(['Item', 'Serial', 'Calibrated', 'Expires', ''], certificates.map(c => [
  c.freq_mhz ? `${c.kind}, ${c.freq_mhz} MHz` : c.kind, c.name, c.calibrated, [c.expires && `${c.expires} `, chip(...validity(c))],
  mayCheck && c.freq_mhz && button('Run a system check', async () => await queueChecks([c.freq_mhz]) && location.assign(link('live')),
    { 'data-key': `check ${c.name}` }),
]));
