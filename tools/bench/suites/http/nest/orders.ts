import { Body, Controller, Module, Post, ValidationPipe } from '@nestjs/common';
import { Type } from 'class-transformer';
import {
  IsArray,
  IsBoolean,
  IsEmail,
  IsInt,
  IsNotEmpty,
  IsNumber,
  IsObject,
  IsString,
  Max,
  MaxLength,
  Min,
  ValidateNested,
} from 'class-validator';

class Customer {
  @IsString() @IsNotEmpty() name!: string;
  @IsEmail() email!: string;
  @IsNumber() @Min(0) age!: number;
  @IsBoolean() member!: boolean;
}

class Address {
  @IsString() street!: string;
  @IsString() city!: string;
  @IsString() postcode!: string;
  @MaxLength(2) country!: string;
}

class Line {
  @IsString() @IsNotEmpty() sku!: string;
  @IsString() title!: string;
  @IsInt() @Min(1) quantity!: number;
  @IsNumber() @Min(0) price!: number;
}

class Order {
  @IsString() @IsNotEmpty() reference!: string;
  @MaxLength(200) note!: string;
  @IsNumber() @Max(5) priority!: number;
  @IsBoolean() gift!: boolean;
  @IsObject() @ValidateNested() @Type(() => Customer) customer!: Customer;
  @IsObject() @ValidateNested() @Type(() => Address) address!: Address;
  @IsArray() @ValidateNested({ each: true }) @Type(() => Line) lines!: Line[];
}

@Controller('orders')
class OrderController {
  @Post()
  create(@Body(new ValidationPipe({ whitelist: true, transform: true })) order: Order) {
    return { reference: order.reference, city: order.address.city, lines: order.lines.length };
  }
}

@Module({ controllers: [OrderController] })
export class AppModule {}
