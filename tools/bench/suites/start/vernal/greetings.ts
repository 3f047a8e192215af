import { Service } from '@vernal/context';
import { GetMapping, PathVariable, RestController } from '@vernal/web';

@Service()
export class Greetings {
  greet(name: string): { greeting: string } {
    return { greeting: `Hello, ${name}` };
  }
}

@RestController()
export class GreetingController {
  constructor(private readonly greetings: Greetings) {}

  @GetMapping('/hello/{name}')
  hello(@PathVariable() name: string): { greeting: string } {
    return this.greetings.greet(name);
  }
}
