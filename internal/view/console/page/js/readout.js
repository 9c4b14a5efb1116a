// The figures and reasons of one test.

import { el, figure, fold, list } from './dom.js';
import { placementDrawing } from './drawings.js';
import { against, capital, fixed, number, purposeName, reported, sar } from './format.js';

const row = (...figures) => el('div', { class: 'figures' }, figures);

const why = text => text && el('p', { class: 'reason' }, capital(text));

// moving is the bench's progress, while it works on this scan.
export function scanReadout(scan, test, moving) {
  if (scan.log || scan.averaging) return logReadout(scan, moving);
  if (!scan.settled) return liveReadout(scan, moving);
  const m = scan.measurement;
  const valid = m?.sar_1g > 0 && (test ? reported(test) != null : !m.findings?.some(f => f.severity !== 'note'));
  const [zoom] = m?.zooms ?? [];
  const interval = range => (range ? `95 %: ${range.map(sar).join(' to ')}` : 'W/kg');
  const how = m?.below_detection ? 'At most,' : m?.estimated ? 'Estimated' : m?.screening ? 'Screened' : 'Measured';
  return [
    row(
      test && !valid && figure('Result', capital(test.status), 'no SAR value stands', 'bad'),
      test && valid && figure(`Reported ${test.mass_g} g`, `${against(reported(test), test.limit_w_kg)} W/kg`,
        `${test.over_limit ? 'over' : 'within'} the limit of ${test.limit_w_kg}`, test.over_limit ? 'bad' : m.screening ? '' : 'good'),
      valid && [
        figure(`${how} 1 g`, sar(m.sar_1g), interval(m.interval_1g)), figure(`${how} 10 g`, sar(m.sar_10g), interval(m.interval_10g)),
        test?.reported_apd_4cm2 && figure('Absorbed, reported', sar(test.reported_apd_4cm2), 'W/m² over 4 cm²'),
        !m.below_detection && figure('Drift', fixed(m.drift_percent), '%'),
        zoom && [figure('M2/M1', number(100 * zoom.m2_m1, 0), '%'), figure('−3 dB within', fixed(zoom.distance_3db_mm), 'mm')],
      ],
      !test && !valid && figure('Highest reading', `${sar(highestReading(scan))} W/kg`)),
    why(test?.reason),
    list(m?.findings?.map(f => f.text).filter(text => !test?.reason?.includes(text)), 'findings'),
    fold('Rests on unconfirmed rules', test?.unconfirmed),
  ];
}

function logReadout({ log, averaging }, moving) {
  const over = averaging ? averaging.exceeded : log.highest > log.limit;
  const cue = moving?.cue;
  return [
    row(
      averaging?.status === 'invalid' ? figure('Result', 'Invalid', 'the log does not stand', 'bad')
        : figure('Highest mean', `${against(log.highest, log.limit)} W/kg`, `the limit is ${log.limit}`, over ? 'bad' : averaging ? 'good' : ''),
      log && !averaging && [figure('Mean now', sar(log.mean), 'W/kg'), figure('Last reading', sar(log.last), 'W/kg')],
      log && figure('Logged', number(log.seconds, 0), 's'),
      cue && figure('Next request in', number(Math.max(0, cue.next_at_s - moving.bench_seconds), 0), 's')),
    cue ? el('p', { class: 'cue' }, capital(cue.text)) : why(averaging?.reason),
  ];
}

const highestReading = scan => scan.passes.flatMap(pass => pass.sar).reduce((most, value) => Math.max(most, value), 0);

function liveReadout(scan, moving) {
  const pass = scan.passes.at(-1);
  const last = scan.passes.findLast(p => p.sar.length > 0)?.sar.at(-1);
  return [
    row(
      pass && figure(purposeName(pass.purpose), `${pass.sar.length} of ${pass.points.length}`, 'points'),
      last != null && [figure('Last reading', sar(last), 'W/kg'), figure('Highest reading', sar(highestReading(scan)), 'W/kg')],
      moving && scan.probe && ['Probe x', 'Probe y', 'Depth'].map((name, i) => figure(name, fixed(scan.probe[i]), 'mm'))),
    why(pass?.reason),
  ];
}

const verdicts = {
  pending: 'This test is required', conditional: 'Other results will decide whether it is needed', reduced: 'Not needed, given other results',
  excluded: 'Not needed, given the power', invalid: 'No valid result',
};

// A test that has no scan to show.
export function testReadout(test, assessment) {
  const position = assessment.positions.find(p => p.position === test.position);
  return el('div', { class: 'unscanned' },
    el('div', {},
      el('h3', {}, verdicts[test.status] ?? `Reported ${against(reported(test) ?? 0, test.limit_w_kg)} W/kg`), why(test.reason),
      el('p', { class: 'muted' }, `The limit is ${test.limit_w_kg} W/kg over ${test.mass_g} g.`, position && ` The position: ${position.clause}.`),
      fold('Rests on unconfirmed rules', test.unconfirmed)),
    position && placementDrawing(position));
}
