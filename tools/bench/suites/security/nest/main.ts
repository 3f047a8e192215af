import 'reflect-metadata';
import {
  type CanActivate,
  Controller,
  type ExecutionContext,
  Get,
  Injectable,
  Module,
  Param,
  ParseIntPipe,
  Req,
  SetMetadata,
  UnauthorizedException,
  UseGuards,
} from '@nestjs/common';
import { NestFactory, Reflector } from '@nestjs/core';
import { JwtModule, JwtService } from '@nestjs/jwt';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { createSecretKey } from 'node:crypto';

interface Claims {
  sub: string;
  scope?: string;
}

@Injectable()
class ScopeGuard implements CanActivate {
  constructor(
    private readonly jwt: JwtService,
    private readonly reflector: Reflector,
  ) {}

  canActivate(context: ExecutionContext): boolean {
    const request = context.switchToHttp().getRequest();
    const [scheme, token] = request.headers.authorization?.split(' ') ?? [];
    if (scheme !== 'Bearer') throw new UnauthorizedException();
    try {
      request.user = this.jwt.verify<Claims>(token);
    } catch {
      throw new UnauthorizedException();
    }
    return request.user.scope?.split(' ').includes(this.reflector.get('scope', context.getHandler())) ?? false;
  }
}

@Controller('orders')
class Orders {
  @Get(':id')
  @UseGuards(ScopeGuard)
  @SetMetadata('scope', 'orders')
  order(@Param('id', ParseIntPipe) id: number, @Req() request: { user: Claims }) {
    return { id, user: request.user.sub };
  }
}

const { VERNAL_SECURITY_JWT_SECRET, VERNAL_SECURITY_JWT_ISSUER, VERNAL_SECURITY_JWT_AUDIENCE } = process.env;

@Module({
  controllers: [Orders],
  imports: [
    JwtModule.register({
      // Given text, jsonwebtoken first tries to parse it as a public key, on every request. This is its fast way.
      secret: createSecretKey(Buffer.from(VERNAL_SECURITY_JWT_SECRET!)),
      verifyOptions: {
        algorithms: ['HS256'],
        issuer: VERNAL_SECURITY_JWT_ISSUER,
        audience: VERNAL_SECURITY_JWT_AUDIENCE,
      },
    }),
  ],
})
class AppModule {}

const app = await NestFactory.create(AppModule, new FastifyAdapter(), { logger: false });
await app.listen(Number(process.env.PORT), '127.0.0.1');
