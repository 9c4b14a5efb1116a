// Keeps the state up to date. Each request waits at the server for news and is answered with all
// that the page lacks, so catching up after an outage is no special case.

import { ask } from './api.js';
import { testKey } from './format.js';
import { changed, link, onChange, place, state } from './state.js';

// The server answers within a second even when nothing is new.
const silenceMS = 5000;
const downloadMS = 60000;
const pauseMS = { news: 80, quiet: 200, offline: 500, hidden: 1500 };

let asked = '';
let interrupt = new AbortController();

function wantedView() {
  const { bench, run } = place();
  const none = -1;
  const scan = state.pinned && (state.summary?.scans.find(s => testKey(s.test, s.study, s.sequence) === state.pinned)?.id ?? none);
  return { bench, run, scan };
}

async function fetchFrame(interrupted) {
  const last = state.frame;
  const query = { ...wantedView(), summary_tag: last?.summary_tag, scan_tag: last?.scan_tag };
  if (asked === JSON.stringify(wantedView()) && !state.offline && !document.hidden) query.after = last?.revision;
  asked = JSON.stringify(wantedView());
  const request = new AbortController();
  const abort = () => request.abort();
  interrupted.addEventListener('abort', abort);
  let timer = setTimeout(abort, silenceMS);
  try {
    const response = await ask('api/live', query, { signal: request.signal });
    clearTimeout(timer);
    timer = setTimeout(abort, downloadMS);
    return await response.json();
  } finally {
    clearTimeout(timer);
  }
}

function take(frame) {
  if (state.frame && state.frame.version !== frame.version) location.reload();
  if (state.frame?.run !== frame.run) state.pinned = null;
  // The bench is fixed from now on, so that Stop never changes its target unseen.
  if (!place().bench && frame.bench) history.replaceState(null, '', link(place().view, { bench: frame.bench }));
  state.summary = frame.summary_tag ? frame.summary ?? state.summary : null;
  state.scan = frame.scan_tag ? frame.scan ?? state.scan : null;
  state.frame = frame;
  state.offline = null;
}

// Returns how long to wait before the next request.
async function step(interrupted) {
  const before = state.frame?.revision;
  try {
    take(await fetchFrame(interrupted));
  } catch (error) {
    if (!interrupted.aborted) state.offline = { since: state.offline?.since ?? Date.now(), reason: error.message };
    return pauseMS.offline;
  }
  if (document.hidden) return pauseMS.hidden;
  return state.frame.revision === before ? pauseMS.quiet : pauseMS.news;
}

export async function follow() {
  onChange(() => asked !== JSON.stringify(wantedView()) && interrupt.abort());
  document.addEventListener('visibilitychange', () => interrupt.abort());
  for (;;) {
    interrupt = new AbortController();
    const { signal } = interrupt;
    const pause = await step(signal);
    // On a timer, so that a fault in drawing cannot end the feed.
    setTimeout(changed);
    await new Promise(resume => {
      signal.addEventListener('abort', resume);
      setTimeout(resume, signal.aborted ? 0 : pause);
    });
  }
}
