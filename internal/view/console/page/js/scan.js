// The panel of one test: the present one, or the one chosen in the matrix.

import { getFigures } from './api.js';
import { byId, chip, draw, el } from './dom.js';
import { capital, testKey, testName } from './format.js';
import { scanReadout, testReadout } from './readout.js';
import { atRest, changed, pin } from './state.js';

const titles = ['Area scan', 'Zoom scan', 'Depth profile'];
const frames = ['map', 'zoom', 'depth'].map(id => byId(id).querySelector('.frame'));
const resizing = new ResizeObserver(() => requestAnimationFrame(changed));
frames.forEach(frame => resizing.observe(frame));

export function drawScan({ summary, frame, pinned, past, progress, scan: held }) {
  const scan = held && (!pinned || testKey(held.test, held.study, held.sequence) === pinned) ? held : null;
  const key = pinned ?? (scan && testKey(scan.test, scan.study, scan.sequence));
  const row = summary?.assessment?.tests.find(r => testKey(r) === key);
  byId('scan').hidden = !scan && !row;
  if (byId('scan').hidden) return;

  const onBench = !past && !atRest(progress);
  const moving = onBench && scan && !scan.settled && progress?.state === 'running' && !progress.prompt;
  const tags = [key, scan && frame.scan_tag, frame.summary_tag, moving, progress?.cue];
  draw(byId('scan-head'), [key, scan?.attempt, scan?.settled, moving, pinned, onBench], () => [
    el('h2', {}, scan?.study && `${scan.sequence || `${capital(scan.study)} study`}: `, testName(scan?.test ?? row)),
    scan?.attempt > 1 && chip(`Attempt ${scan.attempt}`, 'warn'),
    moving ? chip('Scanning', 'busy') : scan && !scan.settled && chip('Unfinished'),
    scan?.settled && onBench && !pinned && chip('Last result'),
    pinned && onBench && el('button', { type: 'button', id: 'unpin', onclick: () => pin(null) }, 'Back to live', el('kbd', {}, 'L')),
  ]);
  byId('plots').hidden = !scan;
  byId('plots').classList.toggle('single', Boolean(scan?.sequence));
  draw(byId('readout'), tags, () => (scan ? scanReadout(scan, row, moving && progress) : testReadout(row, summary.assessment)));
  if (scan) drawFigures(frame, scan, moving);
}

// One request is under way at a time, and the next asks for the newest state.
let shown = '';
let loading = false;

async function drawFigures({ bench, run, scan_tag: tag }, scan, moving) {
  const query = { scan: scan.id, probe: moving };
  // The figures' text is 10 pixels high, and grows with them to the size of the page's.
  const scale = 0.075 * parseFloat(getComputedStyle(document.documentElement).fontSize);
  for (const { parentElement, clientWidth, clientHeight } of frames) {
    query[parentElement.id] = `${Math.round(clientWidth / scale)}x${Math.round(clientHeight / scale)}`;
  }
  const wanted = JSON.stringify([tag, query]);
  if (loading || wanted === shown) return;
  loading = true;
  const figures = await getFigures(bench, run, query);
  loading = false;
  const blank = !figures ? 'Not at hand' : scan.settled ? 'None was taken' : 'Not yet';
  frames.forEach((frame, i) => {
    frame.previousElementSibling.textContent = figures?.[i].getAttribute('caption').replace(/\.$/, '') || titles[i];
    frame.replaceChildren(figures?.[i].firstElementChild ?? el('p', { class: 'blank' }, blank));
  });
  shown = figures ? wanted : '';
  if (figures) changed();
}
