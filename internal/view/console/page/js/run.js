// The view of one run's paperwork: its files, its revisions, its notes and its signature.

import { getRun, runFile } from './api.js';
import { command } from './commands.js';
import { byId, chip, draw, el, form, marks, muted, submit } from './dom.js';
import { capital, moment, outcomeTones } from './format.js';
import { noteForms, noteList } from './notes.js';
import { nameField } from './operator.js';
import { resource } from './resource.js';
import { revisionDetails } from './revisions.js';
import { link } from './state.js';

const runOf = resource(name => getRun(...name.split(' ')));

const files = [
  ['report.html', 'Report'], ['results.xlsx', 'Workbook'], ['results.csv', 'CSV'], ['results.json', 'JSON'], ['junit.xml', 'JUnit'],
  ['records.jsonl', 'Records'], ['run.zip', 'Everything, with the scans'],
];

let signings = 0;

export function drawRun(s) {
  const { at: { bench }, run, summary, control } = s;
  const { value: listed } = run ? runOf(`${bench} ${run}`, `${s.frame.summary_tag} ${signings}`) : {};
  const isSigned = Boolean(listed?.signed);
  const hasQueue = Boolean(s.bench) && !s.bench.no_queue;
  const mayNote = control && Boolean(summary) && !isSigned && (hasQueue || !summary.finished);
  const mayFinish = control && hasQueue && Boolean(summary?.finished);
  const { title, verdict, finished, scope, simulated, screening, revisions = [], notes = [] } = summary ?? {};

  draw(byId('run-head'), [bench, run, title, verdict, finished, listed, mayFinish], () => (!summary ? muted(s.frame.trouble ?? 'Reading the run’s records…') : [
    el('h2', {}, title, ' ', finished ? chip(capital(verdict), outcomeTones[verdict]) : chip('Unfinished', 'warn'),
      marks({ scope, simulated, screening }), isSigned && [' ', chip('Signed', 'good')]),
    muted(`Run ${run}, revision ${revisions.length}, begun ${moment(summary.started)}`),
    listed?.amended_in && el('p', { class: 'caution' }, 'It has a later revision: ',
      listed.amended_in.map(later => [el('a', { href: link('run', { run: later }) }, later), ' '])),
    el('div', { class: 'actions' },
      el('a', { class: 'button primary', href: runFile(bench, run, 'report.html'), target: '_blank' }, 'Open the report'),
      el('a', { class: 'button', href: link('live', { run }) }, 'Scans'),
      mayFinish && summary.assessment && !listed?.amended_in && el('a', { class: 'button', href: link('amend', { run }), id: 'amend-run' }, 'Amend')),
    el('h3', {}, 'Download'),
    el('div', { class: 'actions downloads' }, files.map(([name, label]) =>
      el('a', { href: runFile(bench, run, name), download: `${run}-${name}`, 'data-key': name }, label))),
  ]));

  byId('run-revisions').hidden = revisions.length === 0;
  draw(byId('run-revisions'), revisions, () => [el('h2', {}, 'Revisions'), revisions.map(r => el('div', { class: 'stack revision' },
    el('p', {}, el('b', {}, `Revision ${r.number}: ${r.reason}`)),
    el('p', { class: 'muted' }, [moment(r.time), r.by].filter(Boolean).join(' · '), ' · after ',
      el('a', { href: link('run', { run: r.of.run }) }, `a verdict of ${r.was}`)),
    revisionDetails(r)))]);

  draw(byId('note-list'), [bench, run, notes, mayNote], () => noteList(bench, run, notes, mayNote));
  // A form that is being typed in stays, even while the connection is lost.
  if (summary) draw(byId('note-forms'), [bench, run, mayNote], () => mayNote && noteForms(run));

  const maySign = mayFinish && !isSigned && Boolean(s.bench.signs);
  byId('run-signing').hidden = !maySign;
  draw(byId('run-signing'), [bench, run], () => [
    el('h2', {}, 'Sign'), muted('This signs the records and every file with the laboratory’s key. The run then takes no more notes.'),
    form({ class: 'fields' }, async () => {
      await command('sign', { run });
      signings++;
    }, nameField(), submit('Sign this run', { id: 'sign' })),
  ]);
}
