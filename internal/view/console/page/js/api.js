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

export const getRuns = (bench, before) => json(`api/benches/${bench}/runs`, { before });

// Resolves to the three figures of a scan, or to nothing. It is the browser that parses them: the page may not turn text into elements.
export const getFigures = (bench, run, query) => new Promise(resolve => {
  const request = Object.assign(new XMLHttpRequest(), { onloadend: () => resolve(request.responseXML?.documentElement.children) });
  request.open('GET', address(`api/benches/${bench}/runs/${run}/figures`, query));
  request.timeout = 5000;
  request.send();
});

export const postPlan = (bench, { name, content }, strategy) =>
  json(`api/benches/${bench}/plan`, { name, strategy }, { method: 'POST', body: content });

const commandPatienceMS = 10000;

export const postCommand = (bench, verb, body) => json(`api/benches/${bench}/commands/${verb}`, {}, {
  method: 'POST', body: JSON.stringify(body), headers: { 'Content-Type': 'application/json' },
  priority: 'high', signal: AbortSignal.timeout(commandPatienceMS),
});

export const runFile = (bench, run, name) => address(`runs/${bench}/${run}/${name}`).href;
