// The sorted lists that a reader browses, with updates in their places.
// A list's changes are sorted once, when they arrive. A page then finds its shard by two binary searches.

Pressmark.lists = (() => {
  const { load, bisect, floor, range, compare, remembering, Table } = Pressmark.data;

  const onStick = remembering(async (name) => {
    const directory = await load(Pressmark.copy.lists[name]);
    return Object.assign(new Table(directory), { headings: directory.headings });
  });

  /** `changes` has sorted `keys`, the row or null for each, and the `growth` of the list before each and after all. */
  class List {
    constructor(table, changes = { keys: [], rows: [], growth: [0], headings: table.headings }) {
      Object.assign(this, { table, changes, headings: changes.headings, shards: table.keys.length });
      this.length = this.start(this.shards);
      this.merged = remembering((number) => this.merge(number));
    }

    firstChange(number) {
      const { keys } = this.changes;
      return number < this.shards ? bisect(keys.length, (at) => keys[at] >= this.table.keys[number]) : keys.length;
    }

    start(number) {
      return this.table.starts[number] + this.changes.growth[this.firstChange(number)];
    }

    async merge(number) {
      const [first, end] = [this.firstChange(number), this.firstChange(number + 1)];
      const changed = new Set(this.changes.keys.slice(first, end));
      const kept = (await this.table.shard(number)).filter(([key]) => !changed.has(key));
      return [...kept, ...this.changes.rows.slice(first, end).filter(Boolean)].sort((a, b) => compare(a[0], b[0]));
    }

    shard(number) {
      return this.firstChange(number) === this.firstChange(number + 1) ? this.table.shard(number) : this.merged(number);
    }

    /** How many rows come before the key. */
    async rank(key) {
      const number = floor(this.table.keys, key);
      const rows = await this.shard(number);
      return this.start(number) + bisect(rows.length, (at) => rows[at][0] >= key);
    }

    /** The ranks between which the keys start so. */
    span(prefix) {
      return Promise.all([this.rank(prefix), this.rank(`${prefix}\uffff`)]);
    }

    async slice(first, end) {
      if (first >= end) return [];
      const holding = (rank) => bisect(this.shards, (number) => this.start(number + 1) > rank);
      const numbers = range(holding(first), holding(end - 1) + 1);
      const rows = (await Promise.all(numbers.map((number) => this.shard(number)))).flat();
      return rows.slice(first - this.start(numbers[0]), end - this.start(numbers[0]));
    }

    async get(key) {
      return (await this.shard(floor(this.table.keys, key))).find((row) => row[0] === key);
    }
  }

  return { onStick, List };
})();
