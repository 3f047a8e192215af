import { GetMapping, RequestParam, RestController } from '@vernal/web';
import type { Greeter } from './greeter.js';

@RestController()
export class GreetingController {
  constructor(private readonly greeter: Greeter) {}

  @GetMapping('/hello')
  hello(@RequestParam() name = 'world'): { message: string } {
    return { message: this.greeter.greet(name) };
  }
}
