/** How many characters must be added, removed or replaced to turn one text into the other. */
export function editDistance(from: string, to: string): number {
  const costs = Array.from({ length: to.length + 1 }, (_, length) => length);
  for (const letter of from) {
    let diagonal = costs[0]!++;
    for (let at = 1; at <= to.length; at++) {
      const replaced = diagonal + (letter === to[at - 1] ? 0 : 1);
      diagonal = costs[at]!;
      costs[at] = Math.min(replaced, diagonal + 1, costs[at - 1]! + 1);
    }
  }
  return costs[to.length]!;
}
