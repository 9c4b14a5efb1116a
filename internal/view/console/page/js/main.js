// Starts the console: each change of state draws the header and the view that is open.

import './keys.js';
import './theme.js';
import { drawAlerts } from './alerts.js';
import { drawAmend } from './amend.js';
import { drawBenches } from './benches.js';
import { drawDescribe } from './describe.js';
import { byId } from './dom.js';
import { drawEquipment, drawHealth } from './equipment.js';
import { follow } from './feed.js';
import { drawHeader } from './header.js';
import { drawNotice } from './notice.js';
import { drawQueue } from './queue.js';
import { drawResults } from './results.js';
import { drawRun } from './run.js';
import { drawRuns } from './runs.js';
import { drawScan } from './scan.js';
import { changed, onChange, pin, situation } from './state.js';
import { drawStatus } from './status.js';
import { drawUpload } from './upload.js';

// The plots come last: they take the room that is left, and matter least if something throws.
const parts = {
  live: [drawStatus, drawNotice, drawResults, drawHealth, drawScan],
  queue: [drawQueue, drawUpload],
  describe: [drawDescribe],
  run: [drawRun],
  amend: [drawAmend],
  equipment: [drawEquipment],
  runs: [drawRuns],
  benches: [drawBenches],
};

onChange(() => {
  const s = situation();
  drawHeader(s);
  drawAlerts(s);
  for (const view of Object.keys(parts)) byId(view).hidden = view !== s.at.view;
  if (s.frame) parts[s.at.view].forEach(part => part(s));
});
addEventListener('hashchange', () => pin(null));
changed();
follow();
