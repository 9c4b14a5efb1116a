// What this browser remembers. One that keeps nothing for sites throws, and the value then lasts for this page.

const held = new Map();

export function recall(key) {
  try {
    return localStorage.getItem(key) ?? held.get(key);
  } catch {
    return held.get(key);
  }
}

export function remember(key, value) {
  held.set(key, value);
  try {
    localStorage.setItem(key, value);
  } catch {
    // It is held for this page.
  }
}
