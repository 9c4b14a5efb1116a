// Light or dark: as the system has it, until the user chooses.

import { byId } from './dom.js';
import { recall, remember } from './stored.js';

const system = matchMedia('(prefers-color-scheme: dark)');
const root = document.documentElement;

function apply(choice) {
  if (choice) remember('theme', choice);
  root.dataset.theme = recall('theme') ?? (system.matches ? 'dark' : 'light');
}

system.addEventListener('change', () => apply());
byId('theme').addEventListener('click', () => apply(root.dataset.theme === 'dark' ? 'light' : 'dark'));
apply();
