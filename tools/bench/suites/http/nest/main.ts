import 'reflect-metadata';
import { NestFactory } from '@nestjs/core';

const [platform, name] = process.argv.slice(2);
const { AppModule } = await import(`./${name}.js`);
const app =
  platform === 'fastify'
    ? await NestFactory.create(AppModule, new (await import('@nestjs/platform-fastify')).FastifyAdapter(), {
        logger: false,
      })
    : await NestFactory.create(AppModule, { logger: false });
await app.listen(Number(process.env.PORT), '127.0.0.1');
