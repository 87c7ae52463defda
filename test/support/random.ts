import { randomLcg } from 'd3-random';

export function seededRandom(seed: number) {
  const fraction = randomLcg(Math.imul(seed, 0x9e3779b1) >>> 1);
  const below = (limit: number) => Math.floor(fraction() * limit);
  const pick = <Item>(items: readonly Item[]) => items[below(items.length)];
  const chance = (probability: number) => fraction() < probability;
  const shuffled = <Item>(items: readonly Item[]) =>
    items
      .map((item) => ({ item, key: fraction() }))
      .sort((first, second) => first.key - second.key)
      .map(({ item }) => item);
  return { fraction, below, pick, chance, shuffled };
}
