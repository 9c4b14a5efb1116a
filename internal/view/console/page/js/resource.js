// Something from the server that is not in the frames.

import { changed } from './state.js';

const retryMS = 5000;

// Returns a function that gives { value, error } for a bench, and fetches it again in the background
// when `cause` changes or it grows old.
export function resource(fetchFor, freshMS = 20000) {
  let held = {};
  return (bench, cause) => {
    if (held.bench !== bench) held = { bench };
    const mine = held;
    if (bench && !mine.loading && (!mine.time || mine.cause !== cause || Date.now() - mine.time > (mine.error ? retryMS : freshMS))) {
      Object.assign(mine, { cause, loading: true });
      fetchFor(bench).then(value => ({ value, error: null }), error => ({ error: error.message }))
        .then(outcome => {
          Object.assign(mine, outcome, { loading: false, time: Date.now() });
          changed();
        });
    }
    return { value: mine.value, error: mine.error };
  };
}

// What changes when a run starts or ends, or a connection returns.
export const turnOf = ({ bench, stale }) => `${bench?.run} ${bench?.outcome} ${bench?.active} ${stale}`;
