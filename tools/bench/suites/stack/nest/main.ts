import 'reflect-metadata';
import { createSecretKey } from 'node:crypto';
import {
  Body,
  type CanActivate,
  Controller,
  type ExecutionContext,
  Injectable,
  Module,
  NotFoundException,
  Post,
  Req,
  UnauthorizedException,
  UseGuards,
  ValidationPipe,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { JwtModule, JwtService } from '@nestjs/jwt';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { TypeOrmModule } from '@nestjs/typeorm';
import { IsInt, Max, MaxLength, Min } from 'class-validator';
import { Column, DataSource, Entity, PrimaryGeneratedColumn } from 'typeorm';

@Entity('products')
class Product {
  @PrimaryGeneratedColumn() id!: number;
  @Column() name!: string;
  @Column() cents!: number;
}

@Entity('purchases')
class Purchase {
  @PrimaryGeneratedColumn() id!: number;
  @Column() customer!: string;
  @Column({ name: 'product_id' }) productId!: number;
  @Column() quantity!: number;
  @Column() cents!: number;
  @Column() note!: string;
}

class NewPurchase {
  @IsInt() @Min(1) productId!: number;
  @IsInt() @Min(1) @Max(100) quantity!: number;
  @MaxLength(200) note!: string;
}

@Injectable()
class JwtGuard implements CanActivate {
  constructor(private readonly jwt: JwtService) {}

  canActivate(context: ExecutionContext): boolean {
    const request = context.switchToHttp().getRequest();
    try {
      request.user = this.jwt.verify(request.headers.authorization.slice('Bearer '.length));
      return true;
    } catch {
      throw new UnauthorizedException();
    }
  }
}

@Injectable()
class Shop {
  constructor(private readonly dataSource: DataSource) {}

  buy(customer: string, wanted: NewPurchase) {
    return this.dataSource.transaction(async (manager) => {
      const product = await manager.findOneBy(Product, { id: wanted.productId });
      if (!product) throw new NotFoundException();
      const cents = product.cents * wanted.quantity;
      // `insert` is TypeORM's fast way; `save` would first work out what has changed.
      const { identifiers } = await manager.insert(Purchase, { ...wanted, customer, cents });
      return { id: identifiers[0]!['id'], customer, product: product.name, cents };
    });
  }
}

@Controller('purchases')
class PurchaseController {
  constructor(private readonly shop: Shop) {}

  @Post()
  @UseGuards(JwtGuard)
  create(
    @Body(new ValidationPipe({ whitelist: true, transform: true })) wanted: NewPurchase,
    @Req() request: { user: { sub: string } },
  ) {
    return this.shop.buy(request.user.sub, wanted);
  }
}

const { env } = process;

@Module({
  controllers: [PurchaseController],
  providers: [Shop],
  imports: [
    TypeOrmModule.forRoot({
      type: 'postgres',
      url: env.VERNAL_DATASOURCE_URL,
      poolSize: 10,
      entities: [Product, Purchase],
    }),
    JwtModule.register({
      secret: createSecretKey(Buffer.from(env.VERNAL_SECURITY_JWT_SECRET!)),
      verifyOptions: {
        algorithms: ['HS256'],
        issuer: env.VERNAL_SECURITY_JWT_ISSUER,
        audience: env.VERNAL_SECURITY_JWT_AUDIENCE,
      },
    }),
  ],
})
class AppModule {}

const app = await NestFactory.create(AppModule, new FastifyAdapter(), { logger: false });
await app.listen(Number(env.PORT), '127.0.0.1');
