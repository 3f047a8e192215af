/** The further names of beans. An alias may name another alias, and is never changed once it is set. */
export class Aliases {
  readonly #targets = new Map<string, string>();
  /** A name further along each alias's chain, so that no chain is followed twice. */
  readonly #shortcuts = new Map<string, string>();
  #byOwner: Map<string, string[]> | undefined;

  targetOf(alias: string): string | undefined {
    return this.#targets.get(alias);
  }

  add(alias: string, name: string): void {
    this.#targets.set(alias, name);
    this.#shortcuts.set(alias, name);
    this.#byOwner = undefined;
  }

  /** The name at the end of the chain. */
  canonical(name: string): string {
    const shortcuts = this.#shortcuts;
    let end = name;
    for (let next = shortcuts.get(end); next !== undefined; next = shortcuts.get(end)) end = next;
    for (let at = name; at !== end;) {
      const next = shortcuts.get(at)!;
      shortcuts.set(at, end);
      at = next;
    }
    return end;
  }

  /** The other names of the bean that this name or alias stands for, its own name first. */
  othersOf(name: string): string[] {
    const own = this.canonical(name);
    return [own, ...((this.#byOwner ??= this.#group()).get(own) ?? [])].filter((other) => other !== name);
  }

  #group(): Map<string, string[]> {
    const groups = new Map<string, string[]>();
    for (const alias of this.#targets.keys()) {
      const own = this.canonical(alias);
      if (!groups.has(own)) groups.set(own, []);
      groups.get(own)!.push(alias);
    }
    return groups;
  }
}
