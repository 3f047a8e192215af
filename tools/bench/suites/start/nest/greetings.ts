import { Controller, Get, Injectable, Module, Param } from '@nestjs/common';

@Injectable()
export class Greetings {
  greet(name: string): { greeting: string } {
    return { greeting: `Hello, ${name}` };
  }
}

@Controller()
export class GreetingController {
  constructor(private readonly greetings: Greetings) {}

  @Get('/hello/:name')
  hello(@Param('name') name: string): { greeting: string } {
    return this.greetings.greet(name);
  }
}

@Module({ controllers: [GreetingController], providers: [Greetings] })
export class AppModule {}
