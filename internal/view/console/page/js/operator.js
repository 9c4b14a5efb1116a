// Who is at the console. The name is typed once, and goes into the records with every command.

import { el, field } from './dom.js';
import { recall, remember } from './stored.js';

export const operatorName = () => recall('operator')?.trim() ?? '';

export const nameField = ({ required = true } = {}) => field('Your name', el('input', {
  type: 'text', name: 'operator', value: operatorName(), required, maxlength: 60, pattern: '.*\\S.*', autocomplete: 'name',
  oninput({ target }) {
    remember('operator', target.value);
    for (const other of document.getElementsByName('operator')) if (other !== target) other.value = target.value;
  },
}));
