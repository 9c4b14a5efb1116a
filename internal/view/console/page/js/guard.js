// A button for what lets the robot move. It acts only on a press that began after the button had
// been in sight for a moment, so a double click, a held key or a hand that keeps tapping cannot
// answer a prompt that nobody has read.

import { el } from './dom.js';

const readingMS = 800;

export function guardedButton(label, act) {
  const button = el('button', { type: 'button', class: 'primary guarded', 'aria-disabled': 'true' }, label, el('kbd', {}, 'Enter'));
  let inSight = false;
  let armed = false;
  let pressedEarly = false;
  let timer;

  function setArmed(value) {
    armed = value;
    button.setAttribute('aria-disabled', String(!value));
  }

  function waitAgain() {
    setArmed(false);
    clearTimeout(timer);
    if (inSight && !document.hidden) timer = setTimeout(setArmed, readingMS, true);
    if (button.isConnected) return;
    sight.disconnect();
    document.removeEventListener('visibilitychange', waitAgain);
  }

  const sight = new IntersectionObserver(entries => {
    inSight = entries.at(-1).isIntersecting;
    waitAgain();
  });
  sight.observe(button);
  document.addEventListener('visibilitychange', waitAgain);

  button.addEventListener('pointerdown', () => { pressedEarly = !armed; });
  button.addEventListener('keydown', event => { pressedEarly = !armed || event.repeat; });
  button.addEventListener('click', () => {
    const counts = armed && !pressedEarly;
    pressedEarly = false;
    waitAgain();
    if (counts) act();
  });
  return button;
}
