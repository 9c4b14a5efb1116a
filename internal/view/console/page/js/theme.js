// Light or dark: as the system has it, until the user chooses.

import { byId } from './dom.js';

const system = matchMedia('(prefers-color-scheme: dark)');
const root = document.documentElement;

// A browser that keeps nothing for sites throws here, and the choice then lasts for this page.
function remembered(choice) {
  try {
    if (choice) localStorage.setItem('theme', choice);
    return localStorage.getItem('theme');
  } catch {
    return choice;
  }
}

function apply(choice) {
  root.dataset.theme = remembered(choice) ?? (system.matches ? 'dark' : 'light');
}

system.addEventListener('change', () => apply());
byId('theme').addEventListener('click', () => apply(root.dataset.theme === 'dark' ? 'light' : 'dark'));
apply();
