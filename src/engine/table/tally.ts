/** Counts how often each key occurs. */
export class Tally<Key> extends Map<Key, number> {
  static of<Key>(keys: Iterable<Key>): Tally<Key> {
    const tally = new Tally<Key>();
    for (const key of keys) tally.add(key);
    return tally;
  }

  add(key: Key, count: number = 1): void {
    this.set(key, this.count(key) + count);
  }

  count(key: Key): number {
    return this.get(key) ?? 0;
  }

  /** The commonest key; of equals, the first seen. */
  top(): Key | undefined {
    let best: Key | undefined;
    let most = 0;
    for (const [key, count] of this) if (count > most) [best, most] = [key, count];
    return best;
  }

  total(): number {
    let total = 0;
    for (const count of this.values()) total += count;
    return total;
  }
}

/** The share of the items that pass the test; 0 of none. */
export const shareOf = <Item>(items: readonly Item[], test: (item: Item) => unknown): number =>
  items.length && items.filter((item) => test(item)).length / items.length;
