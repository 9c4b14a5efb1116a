// What is always in view: the bench, the views, Pause and Stop, and the banners.

import { command } from './commands.js';
import { byId, chip, draw, el, marks } from './dom.js';
import { alarmWords, capital, clock, standing, waited, withoutCommands } from './format.js';
import { escapeStops, isBusy, link, place, subviews, views } from './state.js';

const repeatMS = 1500;
// The last Stop that was accepted: { bench, run, time }.
let stopped = null;

byId('pause').addEventListener('click', () => command('pause'));
byId('stop').addEventListener('click', async () => {
  const { bench } = place();
  // A repeat is sent too, but names its run, so that it cannot drop the next one of the queue.
  if (stopped?.bench === bench && performance.now() - stopped.time < repeatMS) {
    command('abort', { run: stopped.run }, { repeat: true });
    return;
  }
  // Otherwise it names none: whatever is on the bench must stop, though the page be out of date.
  const reply = await command('abort');
  stopped = reply && { bench, run: reply.run, time: performance.now() };
});

export function drawHeader(s) {
  const { at, bench, summary } = s;
  const shown = at.view === 'live' && summary ? summary : {};
  const flags = { simulated: bench?.simulated || shown.simulated, screening: shown.screening, scope: shown.scope };
  const watching = Boolean(s.frame) && !s.control;
  draw(byId('bench-name'), at.bench, () => at.bench || 'sard');
  draw(byId('marks'), [flags, watching], () => [marks(flags), watching && chip('Watching only')]);
  const counts = { queue: bench?.queue?.length, benches: s.frame?.benches.length > 1 && s.frame.benches.length };
  draw(byId('views'), [at, counts], () => Object.entries(views).map(([view, title], i) =>
    el('a', { href: link(view), 'data-key': view, 'aria-current': view === (subviews[at.view] ?? at.view) && 'page', 'aria-keyshortcuts': i + 1,
      title: `Key ${i + 1}` },
      title, counts[view] > 0 && el('span', { class: 'count' }, counts[view]))));

  byId('pause').hidden = byId('stop').hidden = !s.control || !at.bench;
  byId('stop').querySelector('kbd').hidden = !escapeStops(s);
  byId('stop').ariaKeyShortcuts = escapeStops(s) ? 'Escape' : null;
  byId('pause').disabled = s.stale || bench.state !== 'running';
  // Stop is off only while the bench is known to be at rest.
  byId('stop').disabled = !s.stale && !isBusy(bench);

  drawAlarms(s.frame?.benches ?? []);
  const lost = outage(s);
  document.body.classList.toggle('stale', Boolean(lost));
  draw(byId('connection'), lost, () => lost && el('p', { class: 'banner bad' }, el('strong', {}, lost[0]), el('span', {}, lost[1])));
  const elsewhere = !lost && bench && (at.view !== 'live' || s.past) && call(bench);
  draw(byId('call'), [elsewhere, at.bench], () => elsewhere && el('a', { class: 'banner warn', href: link(bench.blocked ? 'queue' : 'live') },
    el('strong', {}, elsewhere[0]), el('span', {}, elsewhere[1]), el('b', { id: 'call-waited' }), el('u', {}, 'Show')));
  if (elsewhere) byId('call-waited').textContent = waited(bench, s.frame.now);
  const title = [lost && !bench?.alarm ? 'No connection' : bench && standing(bench)[0], at.bench, 'sard'].filter(Boolean).join(' · ');
  if (document.title !== title) document.title = title;
}

// Every view shows every bench's alarm, and keeps it while the connection is lost.
function drawAlarms(benches) {
  const alarms = benches.filter(b => b.alarm).map(b => [b.bench, ...alarmWords(b.alarm)]);
  draw(byId('alarm'), alarms, () => alarms.map(([bench, headline, text]) =>
    el('p', { class: 'banner bad' }, el('strong', {}, headline), el('span', {}, `Bench ${bench}: ${text}`))));
}

function outage({ offline, frame, bench, at, past }) {
  const frozen = 'What you see is out of date, and the robot may still be moving. This page catches up by itself.';
  if (offline) return [`Connection lost at ${clock(offline.since)}.`, `${capital(offline.reason)}. ${frozen}`];
  if (frame && !frame.nats) return ['The console has lost NATS.', frozen];
  if (bench?.lost) return [`Bench ${at.bench} has not answered since ${clock(bench.lost)}.`, frozen];
  if (frame && at.bench && !bench && !past) return [`No bench named ${at.bench} answers.`, 'See Benches for those that do.'];
  return null;
}

function call(bench) {
  if (bench.blocked) return ['The queue is blocked.', withoutCommands(bench.blocked)];
  if (bench.prompt) return ['The bench waits for the operator.', bench.prompt.text];
  return bench.state === 'paused' && ['The run is paused.', ''];
}
