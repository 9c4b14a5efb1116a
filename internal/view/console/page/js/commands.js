// Sends the operator's commands, and shows a refusal until the next command or a click on it.

import { postCommand } from './api.js';
import { byId, el } from './dom.js';
import { capital } from './format.js';
import { operatorName } from './operator.js';
import { place } from './state.js';

const failures = {
  abort: 'Stop was not accepted', pause: 'Not paused', resume: 'Not resumed', confirm: 'Not confirmed', submit: 'Not queued',
  amend: 'Not amended', note: 'Not added', sign: 'Not signed', move: 'Not moved', liquid: 'Not saved',
};

const refusedByBench = 409;

// Returns the reply, or null if the command was not accepted. The bench may well refuse a repeat, which is no news.
export async function command(verb, body = {}, { repeat = false } = {}) {
  const banner = byId('refusal');
  banner.replaceChildren();
  try {
    return await postCommand(place().bench, verb, { ...body, by: operatorName() });
  } catch (error) {
    if (repeat && error.status === refusedByBench) return null;
    const advice = verb === 'abort' && ' If the robot is moving, press its emergency stop.';
    banner.replaceChildren(el('p', { class: 'banner warn' },
      el('strong', {}, `${failures[verb]}.`), el('span', {}, `${capital(error.message)}.`, advice),
      el('button', { type: 'button', onclick: () => banner.replaceChildren() }, 'Dismiss')));
    return null;
  }
}

// Queues a system check with each dipole, and returns whether all were accepted.
export async function queueChecks(freqsMHz) {
  for (const mhz of freqsMHz) {
    if (!await command('submit', { submission: { dipole: { freq_mhz: mhz, phantom: '' } } })) return false;
  }
  return true;
}
