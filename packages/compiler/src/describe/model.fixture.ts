import { Component } from '@vernal/core';

export interface Store<T> {
  find(id: number): Promise<T | undefined>;
}

export class Owner {
  id!: number;
  name!: string;
  pets: Pet[] = [];

  greet(): string {
    return `Hello, ${this.name}`;
  }
}

export class Pet {
  name!: string;
  owner?: Owner;
}

@Component()
export class Zoo {}

@Component()
export class Vet {}
