// What the page knows, and where in it the user is.

export const views = { live: 'Live', queue: 'Queue', equipment: 'Equipment', runs: 'Runs', benches: 'Benches' };

// These are reached from the others, and belong to the one named.
export const subviews = { describe: 'queue', run: 'runs', amend: 'runs' };

export const state = {
  // The last frame from the server, and the parts that it leaves out while they are unchanged.
  frame: null, summary: null, scan: null,
  // Set while the server does not answer: { since, reason }.
  offline: null,
  // The key of the test that the user looks at, in place of the present one.
  pinned: null,
};

const listeners = [];

export const onChange = listener => listeners.push(listener);

export const changed = () => listeners.forEach(listener => listener());

export function pin(key) {
  state.pinned = key;
  changed();
}

// The place is in the address, so that it can be bookmarked and Back works.
export function place() {
  const query = new URLSearchParams(location.hash.slice(1));
  const name = key => (/^[\w-]{1,64}$/.test(query.get(key) ?? '') ? query.get(key) : '');
  return { view: Object.hasOwn({ ...views, ...subviews }, name('view')) ? name('view') : 'live', bench: name('bench'), run: name('run') };
}

export function link(view, { bench = place().bench, run = '' } = {}) {
  return `#${new URLSearchParams(Object.entries({ bench, view, run }).filter(([, value]) => value))}`;
}

// Everything that the views draw from. `progress` is that of the run on show, which may be a past one.
export function situation() {
  const at = place();
  const frame = state.frame;
  const bench = frame?.benches.find(b => b.bench === at.bench);
  const run = at.run || bench?.run || '';
  const matches = frame?.bench === at.bench && frame.run === run;
  const past = Boolean(at.run) && at.run !== bench?.run;
  const summary = matches ? state.summary : null;
  const stale = Boolean(state.offline) || !bench || Boolean(bench.lost);
  return {
    at, frame, bench, run, past, summary, stale, offline: state.offline, pinned: state.pinned,
    scan: matches ? state.scan : null, progress: past ? summary?.progress : bench, control: Boolean(frame?.control),
  };
}

export const atRest = progress => ['idle', 'stopped', 'finished'].includes(progress?.state);

export const isBusy = bench => Boolean(bench.active) || !atRest(bench);

// Elsewhere Esc is pressed to leave something, and must not end a run that is not even on show.
export const escapeStops = ({ at, past }) => at.view === 'live' && !past;
