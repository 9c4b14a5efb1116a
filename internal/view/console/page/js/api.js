// The requests to the console's server.

// Built from the origin, since fetch refuses an address that has a password in it.
function address(path, query = {}) {
  const url = new URL(path, location.origin + location.pathname);
  url.search = new URLSearchParams(Object.entries(query).filter(([, value]) => value));
  return url;
}

// Resolves once the answer has begun, and throws the server's own words if it refuses.
export async function ask(path, query, options) {
  let response;
  try {
    response = await fetch(address(path, query), options);
  } catch (cause) {
    throw new Error('the server does not answer', { cause });
  }
  if (!response.ok) throw Object.assign(new Error((await response.text()).trim()), { status: response.status });
  return response;
}

const json = async (...request) => (await ask(...request)).json();

export const getEquipment = bench => json(`api/benches/${bench}/equipment`);

export const getRuns = (bench, before, search) => json(`api/benches/${bench}/runs`, { before, search });

export const getRun = (bench, run) => json(`api/benches/${bench}/runs/${run}`);

export const getCampaign = (bench, run) => json(`api/benches/${bench}/runs/${run}/campaign`);

export const getTemplates = () => json('api/templates');

// Resolves to the three figures of a scan, or to nothing. It is the browser that parses them: the page may not turn text into elements.
export const getFigures = (bench, run, query) => new Promise(resolve => {
  const request = Object.assign(new XMLHttpRequest(), { onloadend: () => resolve(request.responseXML?.documentElement.children) });
  request.open('GET', address(`api/benches/${bench}/runs/${run}/figures`, query));
  request.timeout = 5000;
  request.send();
});

// The campaign and each of the tables, a Map by file name, is a text or a Blob.
export function postPlan(bench, { campaign, tables, remeasure = [] }, query, signal) {
  const body = new FormData();
  body.append('campaign', new Blob([campaign]));
  body.append('remeasure', JSON.stringify(remeasure));
  for (const [name, content] of tables) body.append('table', new Blob([content]), name);
  return json(`api/benches/${bench}/plan`, query, { method: 'POST', body, signal });
}

// These copy or rewrite a whole run, which takes a while for a phone.
const patienceMS = { amend: 600000, note: 600000, sign: 600000, submit: 30000, resume: 30000 };

export const postCommand = (bench, verb, body) => json(`api/benches/${bench}/commands/${verb}`, {}, {
  method: 'POST', body: JSON.stringify(body), headers: { 'Content-Type': 'application/json' },
  priority: 'high', signal: AbortSignal.timeout(patienceMS[verb] ?? 10000),
});

export const runFile = (bench, run, name) => address(`runs/${bench}/${run}/${name}`).href;
