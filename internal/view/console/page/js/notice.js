// The large card above the scan: a prompt, a pause, a fault or the verdict.

import { runFile } from './api.js';
import { command } from './commands.js';
import { byId, draw, el, fold, list, marks } from './dom.js';
import { promptDrawing } from './drawings.js';
import { capital, count, outcomeTones, radioName, withoutCommands } from './format.js';
import { guardedButton } from './guard.js';
import { atRest, changed, link } from './state.js';

// The simulated operator answers at once, and such a prompt should not flash by.
const settleMS = 300;
let newest = null;
let settled = null;

function promptToShow(prompt) {
  if (prompt && prompt.id !== newest) {
    newest = prompt.id;
    setTimeout(() => {
      settled = prompt.id;
      changed();
    }, settleMS);
  }
  return prompt?.id === settled ? prompt : undefined;
}

export function drawNotice(s) {
  const { progress, summary, past } = s;
  const facts = {
    bench: s.at.bench, run: s.run, control: s.control, stale: s.stale, past,
    state: progress?.state, cause: progress?.cause, blocked: progress?.blocked,
    prompt: past ? undefined : promptToShow(progress?.prompt),
    starting: Boolean(progress?.active) && progress.active !== s.run && atRest(progress),
    queued: s.bench?.active === s.run || Boolean(s.bench?.queue?.some(q => q.run === s.run)),
    hasQueue: Boolean(s.bench) && !s.bench.no_queue,
    preparing: progress?.state === 'running' && summary && !s.scan && !s.pinned && (progress.purpose ?? 'start'),
    trouble: s.frame?.trouble, loaded: s.run && !summary ? Math.floor(100 * (s.frame?.loaded ?? 0)) : null,
    verdict: summary?.finished && {
      ...pick(summary, 'verdict', 'scope', 'reasons', 'unconfirmed', 'simulated', 'screening'),
      note: note(summary), of: subject(summary), invalid: hasInvalid(summary),
    },
  };
  // A prompt has the whole stage, unless the user has asked for a test.
  byId('stage').classList.toggle('prompting', Boolean(facts.prompt) && !s.pinned);
  // Only what the card shows may redraw it, or its button would start its wait again.
  const waits = facts.prompt || facts.state === 'paused';
  const inputs = waits ? pick(facts, 'bench', 'run', 'prompt', 'state', 'cause', 'control', 'stale', 'past') : facts;
  if (draw(byId('notice'), inputs, () => notice(facts)) && waits) {
    byId('notice').scrollIntoView({ block: 'nearest' });
    // Someone who is in the matrix presses Enter for a test, and Stop must keep its focus too.
    if (!document.activeElement?.closest('#matrix, #stop:enabled')) focusNotice();
  }
}

export const focusNotice = () => byId('notice').querySelector('.guarded')?.focus();

const pick = (object, ...keys) => Object.fromEntries(keys.map(key => [key, object[key]]));

const hasInvalid = ({ verdict, assessment }) => verdict !== 'pass' && assessment?.tests.some(row => row.status === 'invalid');

// A dipole's pass must not be read as a device's.
const subject = ({ assessment, system_checks: checks, run }) =>
  (!assessment && checks?.some(c => c.run === run) ? 'System check' : 'Verdict');

function note({ assessment, system_checks: checks, run, revisions = [] }) {
  if (!assessment) return checks?.find(c => c.run === run && c.passed)?.reason;
  const left = assessment.positions_left_out?.length;
  const waived = assessment.requirements?.filter(r => r.waiver).length;
  const aside = revisions.flatMap(revision => revision.replaced ?? []);
  const over = aside.filter(result => result.over_limit).length;
  return [
    revisions.length > 0 && `Revision ${revisions.length}, after a verdict of ${revisions.at(-1).was}.`,
    aside.length > 0 && `Set aside: ${count(aside.length, 'earlier result')}${over > 0 ? `, ${over} of them over the limit` : ''}.`,
    left > 0 && `Judged on the campaign’s own positions, which leave out ${count(left, 'required one')}.`,
    waived > 0 && `The campaign waives ${count(waived, 'requirement')}.`,
  ].filter(Boolean).join(' ');
}

function notice(f) {
  if (f.prompt) return promptCard(f);
  if (f.state === 'paused' && !f.past) return pausedCard(f);
  if (f.blocked) return blockedCard(f);
  if (f.trouble) return card('bad', 'This run cannot be shown', capital(f.trouble));
  if (f.starting) return card('', 'Starting', 'The instruments are being opened.');
  if (f.verdict) return verdictCard(f);
  if (f.state === 'stopped' || f.past && f.state) return stoppedCard(f);
  if (f.state === 'held') return card('bad', 'Held by a fault', capital(f.cause ?? ''));
  if (f.state === 'idle') return idleCard(f);
  if (f.preparing === 'power') return card('', 'Measuring conducted power', 'The scans follow.');
  if (f.preparing) return card('', 'Setting up', 'The first scan shows here.');
  if (!f.bench) return card('', 'Looking for benches', 'None answers on this NATS system yet. Start one with “sard serve”.');
  if (f.past) return card('', 'Reading the run’s records', f.loaded ? `${f.loaded} %` : 'None has been found yet.');
  return f.loaded > 0 && f.loaded < 100 && card('', 'Catching up', `${f.loaded} % of the run’s records are read.`);
}

function card(tone, title, text, { drawing, extra, actions, id } = {}) {
  return el('section', { class: `panel card ${tone} ${id ? 'prompt' : ''}`, 'data-prompt': id },
    el('div', { class: 'words' }, el('h2', {}, title), text && el('p', {}, text), extra),
    drawing,
    el('div', { class: 'actions' }, actions));
}

// A control is there only for an operator whose page is up to date.
function offer(f, control) {
  if (!f.control) return el('p', { class: 'muted' }, 'Waiting for the operator.');
  return f.stale ? el('p', { class: 'muted' }, 'This can be answered once the connection is back.') : control();
}

const prompts = {
  clear: () => ['Stand clear of the robot', 'All clear'],
  repair: () => ['Held by a fault', 'Put right, and all clear'],
  place: p => [`Place the device: ${p.placement.position}`, 'It is in place'],
  dipole: p => [`Place the ${p.signal.freq_mhz} MHz dipole`, 'It is in place'],
  cable: () => ['Connect the power meter', 'It is connected'],
  mode: p => [`Set up ${radioName(p.signal)}`, 'It is set up'],
  key: p => [`Transmit on ${radioName(p.signal)}, channel\u00a0${p.signal.channel}`, 'It is transmitting'],
  unkey: () => ['Switch the transmitter off', 'It is off'],
  steady: () => ['Switch time averaging off', 'It is off'],
  average: () => ['Switch time averaging on', 'Start the log'],
};

function promptCard(f) {
  const { prompt, run } = f;
  const [title, answer] = prompts[prompt.action]?.(prompt) ?? ['The bench waits', 'Done'];
  return card(prompt.action === 'repair' ? 'bad' : 'warn', title, prompt.text, {
    id: prompt.id, drawing: promptDrawing(prompt),
    actions: offer(f, () => guardedButton(answer, () => command('confirm', { run, prompt: prompt.id }))),
  });
}

const pausedCard = f => card('warn', 'Paused', `${capital(f.cause ?? 'paused')}.\nThe robot moves again on Resume.`, {
  actions: offer(f, () => guardedButton('Resume', () => command('resume', { run: f.run }))),
});

const blockedCard = f => card('bad', 'The queue is blocked', withoutCommands(f.blocked), {
  actions: el('a', { class: 'button primary', href: link('queue') }, 'Open the queue'),
});

const reportLink = (f, kind = '') =>
  el('a', { class: `button ${kind}`, href: runFile(f.bench, f.run, 'report.html'), target: '_blank', id: 'report' }, 'Open the report');

// Queues a stopped run again, or a retest of a finished one.
const takeUp = (f, label, kind) => f.control && f.hasQueue && !f.queued && el('button', {
  type: 'button', class: kind, id: 'take-up',
  async onclick() {
    this.disabled = true;
    if (await command('resume', { run: f.run })) location.assign(link('live'));
    else this.disabled = false;
  },
}, label);

function verdictCard(f) {
  const { verdict, reasons = [], unconfirmed, note: text, of } = f.verdict;
  const maxReasons = 2;
  return card(outcomeTones[verdict], [`${of}: ${verdict}`, marks(f.verdict)], text, {
    extra: [
      f.cause && !f.past && el('p', { class: 'caution' }, `${capital(f.cause)}.`),
      list(reasons.slice(0, maxReasons)),
      el('div', { class: 'folds' }, fold('More reasons', reasons.slice(maxReasons)), fold('Rests on unconfirmed rules', unconfirmed)),
    ],
    actions: [
      reportLink(f, 'primary'),
      f.control && f.hasQueue && of === 'Verdict' && el('a', { class: 'button', href: link('amend', { run: f.run }), id: 'to-amend' }, 'Amend'),
      f.verdict.invalid && takeUp(f, 'Retest the invalid tests'),
    ],
  });
}

const stoppedCard = f => card('warn', 'Stopped before its verdict',
  `${capital(f.cause ?? 'its records end here')}. The readings are kept.`, {
  actions: [takeUp(f, 'Take it up again', 'primary'), reportLink(f)],
});

const idleCard = f => card('', 'The bench is idle', f.hasQueue ? 'A run shows here as soon as it starts.' : 'The run is about to start.', {
  actions: f.hasQueue && [
    f.control && el('a', { class: 'button primary', href: link('queue') }, 'Start a campaign'),
    el('a', { class: 'button', href: link('runs') }, 'Past runs'),
  ],
});
