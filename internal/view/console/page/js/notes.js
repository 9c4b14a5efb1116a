// A run's comments, ambient conditions and set-up photos, and the forms that add them.

import { runFile } from './api.js';
import { command } from './commands.js';
import { button, el, field, form, muted, submit } from './dom.js';
import { moment, parseNumber } from './format.js';
import { nameField } from './operator.js';

// These are the daemon's limits.
const [maxSide, maxBytes] = [1600, 600 << 10];

// Only the pixels are sent, upright and shrunk, and not what else a camera writes into a file.
async function jpegOf(file) {
  const picture = await createImageBitmap(file).catch(() => {
    throw new Error(`${file.name} is no picture that this browser can read. Save it as JPEG or PNG.`);
  });
  for (let side = maxSide; ; side *= 0.75) {
    const scale = Math.min(1, side / Math.max(picture.width, picture.height));
    const [width, height] = [picture.width, picture.height].map(pixels => Math.max(1, Math.round(scale * pixels)));
    const canvas = el('canvas', { width, height });
    const context = Object.assign(canvas.getContext('2d'), { fillStyle: '#fff', imageSmoothingQuality: 'high' });
    context.fillRect(0, 0, width, height);
    context.drawImage(picture, 0, 0, width, height);
    const base64 = canvas.toDataURL('image/jpeg', 0.85).split(',')[1];
    if (base64.length * 0.75 <= maxBytes) return base64;
  }
}

const figureInput = name => el('input', { type: 'text', name, inputmode: 'decimal', required: true, pattern: '\\s*\\d+([.,]\\d+)?\\s*' });

export function noteForms(run) {
  const who = nameField();
  const problem = el('p', { class: 'error', hidden: true, role: 'alert' });
  const adding = (id, notesOf, ...fields) => form({ class: 'fields', id }, async own => {
    problem.hidden = true;
    if (!who.control.reportValidity()) return;
    try {
      for (const note of await notesOf(own.elements)) if (!await command('note', { run, note })) return;
      own.reset();
    } catch (error) {
      Object.assign(problem, { hidden: false, textContent: error.message });
    }
  }, fields);
  return [
    el('div', { class: 'fields' }, who),
    adding('add-ambient', e => [{ ambient: { temperature_c: parseNumber(e.temperature.value), humidity_percent: parseNumber(e.humidity.value) } }],
      field('Air temperature, °C', figureInput('temperature')), field('Humidity, %', figureInput('humidity')),
      submit('Add the conditions', { class: '' })),
    adding('add-photo', e => Promise.all([...e.photos.files].map(async file => ({ text: e.caption.value.trim(), jpeg: await jpegOf(file) }))),
      field('Set-up photos', el('input', { type: 'file', name: 'photos', accept: 'image/*', multiple: true, required: true }), 'text'),
      field('Caption', el('input', { type: 'text', name: 'caption', maxlength: 200 }), 'text'), submit('Add the photos', { class: '' })),
    adding('add-comment', e => [{ text: e.comment.value.trim() }],
      field('Comment', el('textarea', { name: 'comment', rows: 2, maxlength: 4000, required: true }), 'grow'),
      submit('Add the comment', { class: '' })),
    problem,
  ];
}

export function noteList(bench, run, notes, mayWithdraw) {
  if (notes.length === 0) return muted('This run has none yet.');
  const withdraw = n => document.querySelector('#note-forms [name=operator]').reportValidity() && command('note', { run, note: { withdraws: n.number } });
  return el('ul', { class: 'notes' }, notes.map(n => el('li', {},
    n.has_photo && el('img', { src: runFile(bench, run, `photos/${n.number}`), alt: n.text || 'A set-up photo' }),
    el('div', {},
      n.ambient && el('p', {}, `${n.ambient.temperature_c} °C, ${n.ambient.humidity_percent} % humidity`), n.text && el('p', {}, n.text),
      muted([`Note ${n.number}`, moment(n.time), n.by].filter(Boolean).join(' · '))),
    mayWithdraw && button('Withdraw', () => withdraw(n), { class: 'link', 'aria-label': `Withdraw note ${n.number}` }))));
}
