// Puts numbers and names into words.

export const sar = value => (Math.abs(value) < 0.1 ? value.toFixed(3) : Math.abs(value) < 100 ? value.toPrecision(3) : value.toFixed(0));

// A value that is just over its limit gets the digits that show it.
export function against(value, limit) {
  let text = sar(value);
  for (let digits = 4; value > limit && Number(text) <= limit; digits++) text = value.toPrecision(digits);
  return text;
}

export const number = (value, decimals = 1) => String(Number(value.toFixed(decimals))).replace('-', '−');

// Keeps its zeros, so that a figure which changes keeps its width.
export const fixed = value => (Math.abs(value) < 0.05 ? 0 : value).toFixed(1).replace('-', '−');

export const count = (n, noun) => `${n} ${noun}${n === 1 ? '' : 's'}`;

export const capital = text => text.charAt(0).toUpperCase() + text.slice(1);

export const span = (least, most) => (least === most ? `${least}` : `${least} to ${most}`);

export function duration(seconds) {
  const minutes = Math.round(seconds / 60);
  if (seconds < 90) return `${Math.round(seconds)} s`;
  if (minutes < 60) return `${minutes} min`;
  if (minutes < 48 * 60) return `${Math.floor(minutes / 60)} h ${String(minutes % 60).padStart(2, '0')} min`;
  return count(Math.floor(minutes / 1440), 'day');
}

export const ago = seconds => (seconds < 90 ? 'just now' : `${duration(seconds)} ago`);

export const clock = time => new Date(time).toLocaleTimeString([], { hour12: false });

export const moment = time => new Date(time).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short', hour12: false });

// The name that record.Transmitter.Name gives.
export function radioName({ radio, antenna, state, mode }) {
  const path = [antenna && (/^ant/i.test(antenna) ? antenna : `antenna ${antenna}`), state].filter(Boolean).join(', ');
  return [radio, mode, path && `(${path})`].filter(Boolean).join(' ');
}

export const placeName = ({ position, repeat }) => (repeat ? `${position}, repeat ${repeat}` : position);

// The name that record.Test.Name gives, and then the frequency.
export const testName = test => [radioName(test), test.position, `channel\u00a0${test.channel}`, test.repeat && `repeat ${test.repeat}`]
  .filter(Boolean).join(', ') + ` (${test.freq_mhz}\u00a0MHz)`;

// The same for a test, a row of the matrix and a scan of it.
export const testKey = (test, study = '', sequence = '') =>
  JSON.stringify([test.radio, test.antenna ?? '', test.state ?? '', test.mode ?? '', test.position, test.channel, test.freq_mhz, test.repeat,
    study, sequence]);

const purposes = {
  power: 'Conducted power', reference: 'Reference point', area: 'Area scan', zoom: 'Zoom scan', drift: 'Drift check',
  rekey: 'Reference', recheck: 'Recheck', screen: 'Screening', volume: 'Volume scan', point: 'Single point', log: 'SAR over time',
  lag: 'Sweeping back', trial: 'Trial sweep', homing: 'Checking the robot’s steps',
};

export const purposeName = purpose => purposes[purpose] ?? capital(purpose);

// The reported SAR of a row for the mass that its limit is for. A row with no valid result has none.
export const reported = row => (['measured', 'estimated'].includes(row.status) || row.served_by ? row.reported ?? 0 : null);

export const outcomeTones = { pass: 'good', fail: 'bad', incomplete: 'warn' };

const alarms = {
  'stop-unconfirmed': ['Press the emergency stop', 'The robot’s stop is not confirmed, and it may still be moving.'],
  'probe-not-lifted': ['The probe could not be lifted', 'Raise it before you touch the phantom or the device.'],
};

// An alarm's code as a headline and a sentence.
export const alarmWords = code => alarms[code] ?? ['The bench is not known to be safe', code];

// How a bench or a run stands, as a word and a tone.
export function standing(progress) {
  if (progress.alarm) return ['Alarm', 'bad'];
  if (progress.lost) return ['No answer', 'bad'];
  if (progress.blocked) return ['Blocked', 'bad'];
  if (progress.state === 'held') return ['Held', 'bad'];
  if (progress.prompt) return ['Waiting', 'warn'];
  if (progress.state === 'finished') {
    return [capital(progress.outcome) + (progress.scope === 'partial' ? ', partial' : ''), outcomeTones[progress.outcome]];
  }
  const tones = { idle: '', starting: 'busy', running: 'busy' };
  return [capital(progress.state), tones[progress.state] ?? 'warn'];
}

// Reads a figure with a point or a comma. Anything else is NaN.
export const parseNumber = text => (/^\s*[-+−]?(\d+[.,]?\d*|[.,]\d+)\s*$/.test(text) ? Number(text.replace(',', '.').replace('−', '-')) : NaN);

// How long a bench has waited for a person, or nothing at first.
export function waited(bench, now) {
  const seconds = bench?.waiting_since ? (new Date(now) - new Date(bench.waiting_since)) / 1000 : 0;
  return seconds < 5 ? '' : duration(seconds);
}

// Why the queue is blocked, without the terminal's commands, which have buttons here.
export const withoutCommands = blocked => capital(blocked.replace(/\n( {2}sard |or measure without|`sard resume`).*/g, ''));
