// SAR against depth: the strongest column, and the others faintly behind it.

import { across, label, line, textSize, ticks, upward } from './axes.js';
import { svg } from './dom.js';

const maxColumns = 60;

export function depthProfile([width, height], columns) {
  const em = textSize();
  const [left, right, top, bottom] = [3.2 * em, width - em, 1.7 * em, height - 2.9 * em];
  const points = columns.flat();
  const deepest = 1.05 * points.reduce((most, p) => Math.max(most, p.z), 10);
  const highest = 1.1 * points.reduce((most, p) => Math.max(most, p.sar), 0.001);
  const toX = z => left + (right - left) * z / deepest;
  const toY = value => bottom - (bottom - top) * Math.max(0, value) / highest;
  const levels = ticks(0, highest, bottom - top, 1.8 * em);
  const curve = (kind, column) => svg('polyline', { class: kind, points: column.map(p => `${toX(p.z)},${toY(p.sar)}`).join(' ') });
  return svg('svg', { width, height, 'aria-hidden': 'true' },
    levels.map(value => line('grid', left, toY(value), right, toY(value))),
    upward(levels, toY, left, em), across(ticks(0, deepest, right - left, 3 * em), toX, bottom, em),
    label(left, top - 0.7 * em, 'W/kg'), label(right, bottom + 2.5 * em, 'depth, mm', 'end'),
    columns.slice(1, maxColumns).map(column => curve('column', column)), curve('profile', columns[0]),
    columns[0].map(p => svg('circle', { class: 'reading', cx: toX(p.z), cy: toY(p.sar), r: 3.5 })));
}
