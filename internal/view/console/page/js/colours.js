// The colour scale of the report: viridis, which is even in lightness and reads in grey too.

export const stops = ['#440154', '#472d7b', '#3b528b', '#2c728e', '#21918c', '#28ae80', '#5ec962', '#addc30', '#fde725'];

const channels = stops.map(hex => [1, 3, 5].map(i => parseInt(hex.slice(i, i + 2), 16)));

// Returns red, green and blue for a share from 0 to 1.
export function colour(share) {
  const at = Math.min(1, Math.max(0, share || 0)) * (stops.length - 1);
  const low = Math.min(Math.floor(at), stops.length - 2);
  return channels[low].map((value, i) => value + (channels[low + 1][i] - value) * (at - low));
}
