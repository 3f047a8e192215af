import { Service, Value } from '@vernal/context';

export interface Greeter {
  greet(name: string): string;
}

@Service()
export class ConfiguredGreeter implements Greeter {
  constructor(@Value('${greeting.word}') private readonly word: string) {}

  greet(name: string): string {
    return `${this.word}, ${name}!`;
  }
}
