// The panel of one test: the present one, or the one chosen in the matrix.

import { depthProfile } from './depth.js';
import { byId, chip, draw, el } from './dom.js';
import { capital, number, purposeName, testKey, testName } from './format.js';
import { heatMap } from './heatmap.js';
import { layersOf } from './layers.js';
import { scanReadout, testReadout } from './readout.js';
import { atRest, changed, pin } from './state.js';

const cubeSidesMM = { '1 g': 10, '10 g': 21.544 };

const plots = ['map', 'zoom', 'depth'].map(id => byId(id).querySelector('.plot'));
const resizing = new ResizeObserver(() => requestAnimationFrame(changed));
plots.forEach(plot => resizing.observe(plot));

export function drawScan({ summary, frame, pinned, past, progress, scan: held }) {
  const scan = held && (!pinned || testKey(held.test, held.study) === pinned) ? held : null;
  const key = pinned ?? (scan && testKey(scan.test, scan.study));
  const row = summary?.assessment?.tests.find(r => testKey(r) === key);
  byId('scan').hidden = !scan && !row;
  if (byId('scan').hidden) return;

  const onBench = !past && !atRest(progress);
  const moving = onBench && scan && !scan.settled && progress?.state === 'running' && !progress.prompt;
  const tags = [key, scan && frame.scan_tag, frame.summary_tag, moving];
  draw(byId('scan-head'), [key, scan?.attempt, scan?.settled, moving, pinned, onBench], () => [
    el('h2', {}, scan?.study && `${capital(scan.study)} study: `, testName(scan?.test ?? row)),
    scan?.attempt > 1 && chip(`Attempt ${scan.attempt}`, 'warn'),
    moving ? chip('Scanning', 'busy') : scan && !scan.settled && chip('Unfinished'),
    scan?.settled && onBench && !pinned && chip('Last result'),
    pinned && onBench && el('button', { type: 'button', id: 'unpin', onclick: () => pin(null) }, 'Back to live', el('kbd', {}, 'L')),
  ]);
  byId('plots').hidden = !scan;
  draw(byId('readout'), tags, () => (scan ? scanReadout(scan, row, moving) : testReadout(row, summary.assessment)));
  if (scan) drawPlots(scan, row, moving, tags);
}

function drawPlots(scan, row, moving, tags) {
  let layers;
  const plot = (id, content) => {
    const container = byId(id).querySelector('.plot');
    const size = [container.clientWidth, container.clientHeight];
    draw(container, [tags, size], () => {
      const [caption, picture] = content(size, layers ??= layersOf(scan));
      byId(id).querySelector('figcaption').textContent = caption;
      return picture;
    });
  };
  const blank = text => el('p', { class: 'blank' }, text);
  const deep = layer => `${number(layer.depth)} mm deep`;
  plot('map', (size, { map, purpose, boxes }) =>
    [map ? `${purposeName(purpose)}, ${deep(map)}` : 'Area scan', heatMap(size, map, overlays(scan, row, moving, boxes), false)]);
  plot('zoom', (size, { zoom }) => (zoom
    ? [`Zoom scan, ${deep(zoom)}`, heatMap(size, zoom, overlays(scan, row, moving, []), true)]
    : ['Zoom scan', blank(scan.settled ? 'None was taken' : 'Not yet')]));
  plot('depth', (size, { columns }) => (columns.length > 0
    ? [`Depth at x ${number(columns[0][0].x, 0)}, y ${number(columns[0][0].y, 0)} mm`, depthProfile(size, columns)]
    : ['Depth profile', blank(scan.settled ? 'None was taken' : 'Not yet')]));
}

function overlays({ placement, measurement, probe }, row, moving, boxes) {
  const [[length, width], [x, y]] = [placement.outline_mm, placement.centre_mm ?? [0, 0]];
  const m = measurement?.sar_1g > 0 && row?.status !== 'invalid' ? measurement : null;
  return {
    boxes, probe: moving && probe,
    outline: { x0: x - length / 2, x1: x + length / 2, y0: y - width / 2, y1: y + width / 2 },
    peaks: m ? (m.zooms ?? [m]).map(zoom => zoom.peak_mm) : [],
    cubes: m ? [['1 g', m.centre_1g_mm], ['10 g', m.centre_10g_mm]].map(([name, centre]) => ({ name, centre, side: cubeSidesMM[name] })) : [],
  };
}
