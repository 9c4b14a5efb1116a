// What an amendment changes, and the results that it sets aside.

import { chip, el, list } from './dom.js';
import { against, testName } from './format.js';

const studies = { volume: 'Volume scan with ', coupling: 'Coupling test of ', averaging: 'Time averaging on ' };
const causes = { asked: 'to be measured again', changed: 'its set-up or power has changed', removed: 'it is removed from the campaign' };

export const revisionDetails = ({ changes, replaced, others }) => [
  others && [el('h3', {}, 'Other revisions of the same run, which are not counted here'), list(others.map(o => `${o.run}: ${o.verdict ?? 'unfinished'}`))],
  changes && [el('h3', {}, 'Changed in the campaign'), list(changes)],
  replaced && [el('h3', {}, 'Results set aside, which the report lists'), list(replaced.map(r => [
    r.over_limit && [chip('Over the limit', 'bad'), ' '],
    `${studies[r.study] ?? ''}${testName(r.test)}`, r.limit_w_kg > 0 && `, ${against(r.reported_w_kg, r.limit_w_kg)} W/kg`, `: ${causes[r.cause]}`,
  ]))],
];
