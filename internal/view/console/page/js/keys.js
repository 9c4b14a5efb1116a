// The keyboard. No key here can set the robot moving: that takes the button of a prompt.

import { byId } from './dom.js';
import { focusNotice } from './notice.js';
import { escapeStops, link, pin, situation, views } from './state.js';

// A hidden button still takes a click from a script.
const press = id => byId(id).hidden || byId(id).click();

const actions = {
  p: () => press('pause'),
  l() {
    location.assign(link('live'));
    pin(null);
    focusNotice();
  },
  ...Object.fromEntries(Object.keys(views).map((view, i) => [i + 1, () => location.assign(link(view))])),
};

addEventListener('keydown', event => {
  if (event.repeat || event.isComposing || event.target.closest('input, textarea, select')) return;
  if (event.key === 'Escape') {
    if (escapeStops(situation())) press('stop');
  } else if (!event.ctrlKey && !event.metaKey && !event.altKey && !event.target.closest('form')) actions[event.key.toLowerCase()]?.();
});
