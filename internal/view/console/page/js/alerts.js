// A sound and a notification when a bench needs someone, or has a verdict.

import { byId } from './dom.js';
import { alarmWords, capital, withoutCommands } from './format.js';
import { changed, link } from './state.js';
import { recall, remember } from './stored.js';

// The simulated operator answers at once, and such a prompt calls nobody.
const promptDelayMS = 1000;
const pitchesHz = { call: [660, 880], trouble: [880, 440, 880, 440], verdict: [523, 659, 784] };

const isOn = () => recall('alerts') !== 'off';
const canNotify = () => globalThis.Notification?.permission === 'granted';

// A browser lets a page make a sound only once someone has touched it.
let audio;
for (const type of ['pointerdown', 'keydown']) addEventListener(type, () => { audio ??= new AudioContext(); }, { capture: true });

function play(kind) {
  pitchesHz[kind].forEach((frequency, i) => {
    const at = audio.currentTime + 0.18 * i;
    const [tone, volume] = [new OscillatorNode(audio, { frequency }), new GainNode(audio)];
    volume.gain.setValueAtTime(0.3, at).exponentialRampToValueAtTime(0.001, at + 0.3);
    tone.connect(volume).connect(audio.destination);
    tone.start(at);
    tone.stop(at + 0.3);
  });
}

// What there is to tell of a bench. The key tells one piece of news from the next.
function newsOf(b) {
  if (b.alarm) return { key: b.alarm, kind: 'trouble', title: alarmWords(b.alarm)[0], text: alarmWords(b.alarm)[1] };
  if (b.lost) return null;
  if (b.blocked) return { key: b.blocked, kind: 'trouble', title: 'The queue is blocked', text: withoutCommands(b.blocked) };
  if (b.state === 'held') return { key: `held ${b.cause}`, kind: 'trouble', title: 'Held by a fault', text: capital(b.cause ?? '') };
  if (b.prompt) return { key: b.prompt.id, kind: 'call', title: 'The bench waits', text: b.prompt.text, delayMS: promptDelayMS };
  return null;
}

function verdictOf(b) {
  const v = b.last_verdict;
  const marks = [v?.scope === 'partial' && 'partial scope', b.simulated && 'simulated'].filter(Boolean).map(mark => ` (${mark})`).join('');
  return v && { key: v.run, kind: 'verdict', title: `Verdict: ${v.outcome}${marks}`, text: v.title, run: v.run };
}

function tell(bench, { kind, title, text, run }) {
  if (!isOn()) return;
  if (audio) play(kind);
  if (!canNotify()) return;
  try {
    const shown = new Notification(`${bench}: ${title}`, { body: text, tag: `${bench} ${run ?? ''}`, renotify: true, icon: 'icon.svg' });
    shown.onclick = () => {
      focus();
      location.assign(link('live', { bench, run }));
    };
  } catch {
    // Some tablets allow notifications only to installed applications. The sound has played.
  }
}

// The last news of each bench: { key, since, isTold }, and the run of its last verdict.
const waits = new Map();
const verdicts = new Map();

export function drawAlerts({ frame }) {
  const toggle = byId('alerts');
  const mayAsk = globalThis.Notification?.permission === 'default';
  toggle.ariaPressed = isOn();
  toggle.classList.toggle('asks', isOn() && mayAsk);
  toggle.title = !isOn() ? 'Alerts are off' : mayAsk ? 'Sound is on. Click to allow notifications too' : 'Alerts are on';
  for (const b of frame?.benches ?? []) {
    const [news, verdict] = [newsOf(b), verdictOf(b)];
    if (verdict && verdicts.has(b.bench) && verdicts.get(b.bench) !== verdict.key) tell(b.bench, verdict);
    verdicts.set(b.bench, verdict?.key);
    if (waits.get(b.bench)?.key !== news?.key) waits.set(b.bench, { key: news?.key, since: performance.now() });
    const wait = waits.get(b.bench);
    if (news && !wait.isTold && performance.now() - wait.since >= (news.delayMS ?? 0)) {
      wait.isTold = true;
      tell(b.bench, news);
    }
  }
}

let hasAsked = false;

byId('alerts').addEventListener('click', async () => {
  const asks = !hasAsked && globalThis.Notification?.permission === 'default';
  hasAsked = true;
  remember('alerts', asks || !isOn() ? 'on' : 'off');
  if (isOn()) play('call');
  changed();
  if (asks) await Notification.requestPermission();
  changed();
});
