// A layer of readings seen from above, with x to the right and y up, and its colour scale.

import { across, label, textSize, ticks, upward } from './axes.js';
import { stops } from './colours.js';
import { svg } from './dom.js';
import { sar } from './format.js';
import { boundsOf, isRead } from './layers.js';
import { paint } from './surface.js';

const corners = b => [{ x: b.x0, y: b.y0 }, { x: b.x1, y: b.y1 }];

const grown = (b, mm) => ({ x0: b.x0 - mm, x1: b.x1 + mm, y0: b.y0 - mm, y1: b.y1 + mm });

// `over` is what lies on the map: { outline, boxes, cubes, peaks, probe }. A compact map has no
// axes, and shows the layer alone. There may be no layer yet.
export function heatMap([width, height], layer, over, compact) {
  const em = textSize();
  const painted = layer && grown(layer.bounds, layer.points.length < 4 ? layer.step[0] / 2 : 0.01);
  const extent = compact ? painted : boundsOf([painted, grown(over.outline, 15), ...over.boxes].filter(Boolean).flatMap(corners));
  const margin = compact ? { left: 2, right: 4.6 * em, top: 0.6 * em, bottom: 0.6 * em } : { left: 3 * em, right: em, top: 1.8 * em, bottom: 6 * em };
  const room = [width - margin.left - margin.right, height - margin.top - margin.bottom];
  const scale = Math.min(room[0] / (extent.x1 - extent.x0), room[1] / (extent.y1 - extent.y0));
  if (!(scale > 0)) return [];
  const [w, h] = [(extent.x1 - extent.x0) * scale, (extent.y1 - extent.y0) * scale];
  const [left, top] = [margin.left + (room[0] - w) / 2, margin.top + (room[1] - h) / 2];
  const toX = x => left + (x - extent.x0) * scale;
  const toY = y => top + (extent.y1 - y) * scale;
  const area = b => ({ x: toX(b.x0), y: toY(b.y1), width: (b.x1 - b.x0) * scale, height: (b.y1 - b.y0) * scale });
  const inside = ([x, y]) => x > extent.x0 - 1 && x < extent.x1 + 1 && y > extent.y0 - 1 && y < extent.y1 + 1;
  const at = ([x, y]) => `translate(${toX(x)} ${toY(y)})`;
  const sheet = (...parts) => svg('svg', { width, height, 'aria-hidden': 'true' }, parts);

  const canvas = layer?.points.some(isRead) && paint(layer, painted, scale * devicePixelRatio);
  if (canvas) {
    const { x, y, ...size } = area(painted);
    Object.assign(canvas.style, { left: `${x}px`, top: `${y}px`, width: `${size.width}px`, height: `${size.height}px` });
  }
  return [
    sheet(svg('rect', { class: 'ground', ...area(extent) })),
    canvas,
    sheet(
      layer?.points.map(p => svg('circle', { class: isRead(p) ? 'read' : 'unread', cx: toX(p.x), cy: toY(p.y), r: 1.5 })),
      !compact && [
        svg('rect', { class: 'outline', ...area(over.outline), rx: Math.min(5 * scale, area(over.outline).height / 4) }),
        over.boxes.map(box => svg('rect', { class: 'zoom-box', ...area(box) })),
        across(ticks(extent.x0, extent.x1, w, 3.5 * em), toX, top + h, em), upward(ticks(extent.y0, extent.y1, h, 2.5 * em), toY, left, em),
        label(left + w, top + h + 2.5 * em, 'x, mm', 'end'), label(left, top - 0.8 * em, 'y, mm', 'middle'),
      ],
      over.cubes.filter(cube => inside(cube.centre)).map(({ centre, side, name }) => svg('g', { transform: at(centre) },
        ['halo', 'cube'].map(kind => svg('rect', { class: kind, x: -side * scale / 2, y: -side * scale / 2, width: side * scale, height: side * scale })),
        compact && label(-side * scale / 2 + 2, -side * scale / 2 - 4, name, 'start', 'cube-name'))),
      over.peaks.filter(inside).map(peak => ['halo light', 'peak'].map(kind => svg('path', { class: kind, transform: at(peak), d: 'M-6 0H6M0 -6V6' }))),
      over.probe && inside(over.probe) && ['halo', 'probe'].map(kind =>
        svg('path', { class: kind, transform: at(over.probe), d: 'M0 -8a8 8 0 0 0 0 16a8 8 0 0 0 0 -16v-6M0 8v6M8 0h6M-8 0h-6' })),
      layer && (compact ? upright(layer.fullScale, left + w + 0.8 * em, top, h, em) : level(layer.fullScale, left, top + h + 3.3 * em, w, em)),
    ),
  ];
}

const gradient = (id, direction) => svg('linearGradient', { id, ...direction },
  stops.map((colour, i) => svg('stop', { offset: i / (stops.length - 1), 'stop-color': colour })));

function level(fullScale, x, y, room, em) {
  const length = room - 8 * em;
  return [
    gradient('level-scale'), svg('rect', { x, y, width: length, height: em, rx: 2, fill: 'url(#level-scale)' }),
    across(ticks(0, fullScale, length, 4 * em), value => x + length * value / fullScale, y + em, em),
    label(x + length + 0.6 * em, y + 0.9 * em, `${sar(fullScale)} W/kg`, 'start', 'top-of-scale'),
  ];
}

const upright = (fullScale, x, y, length, em) => [
  gradient('upright-scale', { x1: 0, x2: 0, y1: 1, y2: 0 }), svg('rect', { x, y, width: 0.7 * em, height: length, rx: 2, fill: 'url(#upright-scale)' }),
  label(x + em, y + 0.8 * em, sar(fullScale), 'start'), label(x + em, y + 2 * em, 'W/kg', 'start'), label(x + em, y + length, '0', 'start'),
];
